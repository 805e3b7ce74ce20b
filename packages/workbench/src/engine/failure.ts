import { isTailfolioError, messageOf } from "@tailfolio/core-plugin";
import { flagOf } from "@tailfolio/core-plugin/engine";

/** `field` is a path such as `risk.estimator.lambda`. Without one, the message stands where the answer would. */
export interface Failure {
  readonly message: string;
  readonly field?: string;
}

/** One of the two. */
export interface Outcome<Value> {
  readonly value?: Value;
  readonly failure?: Failure;
}

export class FieldError extends Error {
  constructor(
    readonly field: string,
    message: string,
  ) {
    super(message);
  }
}

/** For each field, what a message of the library says when that field is at fault. The first that fits is blamed. */
export type Suspects = readonly (readonly [field: string, sign: RegExp])[];

/** Messages name a setting by its key, its flag or its words: maxWeight, --max-weight, "maximum weight". */
export function suspectsAmong(form: string, keys: readonly string[]): Suspects {
  return keys.map((key) => {
    const words = flagOf(key)
      .slice(2)
      .replace(/^(max|min)-/, "$1(imum)?-")
      .replaceAll("-", "[- ]?");
    return [`${form}.${key}`, new RegExp(String.raw`\b${words}s?\b`, "i")];
  });
}

export async function attempt<Value>(action: () => Promise<Value>, suspects: Suspects = []): Promise<Outcome<Value>> {
  try {
    return { value: await action() };
  } catch (error) {
    if (error instanceof FieldError) return { failure: { field: error.field, message: error.message } };
    if (!isTailfolioError(error))
      return {
        failure: { message: `Tailfolio failed through a fault of its own. Please report this: ${messageOf(error)}` },
      };
    return { failure: { message: error.message, field: suspects.find(([, sign]) => sign.test(error.message))?.[0] } };
  }
}
