// The library's findings, each with the fields that it is about.
import { type Finding, finding, findingOf, isTailfolioError, messageOf } from "@tailfolio/core-plugin";
import { type Form, type Work, entryAt, filesFor, isFilled } from "../work.js";
import { FILE_FIELDS, type Topic, placeOf } from "./forms.js";

/** A field is named by its path in the work, such as `risk.estimator.lambda`. */
export interface Remark extends Pick<Finding, "message" | "level" | "assets"> {
  /** The fields that would mend it. A failure's message stands at the first. */
  readonly fields: readonly string[];
}

/** A value, or all that stands in its way. */
export interface Outcome<Value> {
  readonly value?: Value;
  readonly failures?: readonly Remark[];
}

export const failureAt = (field: string, message: string): Remark => ({ message, level: "warning", fields: [field] });

export class Refusal extends Error {
  constructor(readonly failures: readonly Remark[]) {
    super(failures[0].message);
  }
}

/** @param file The position of the file that the finding is about, where that is known. */
export function placed(
  { message, level, options = [], assets }: Finding,
  topic: Topic,
  work: Work,
  file?: number,
): Remark {
  const prices = filesFor(work, "prices or returns");
  const index = file ?? (prices.length === 1 ? work.files.indexOf(prices[0]) : undefined);
  const isOfFile = (key: string): boolean =>
    index !== undefined && !isFilled(work.reading[key]) && FILE_FIELDS.some((field) => field.key === key);
  const fields = options.flatMap((key) =>
    isOfFile(key) ? `files.${index}.reading.${key}` : (placeOf(topic, key) ?? []),
  );
  return { message, level, assets, fields: [...new Set(fields)] };
}

/** Of the fields that would mend a failure, the likely culprit is one that was filled in. */
function blamed(found: Finding, topic: Topic, work: Work): Remark {
  const remark = placed(found, topic, work);
  const isSet = (field: string): boolean => {
    const entry = entryAt(work, field) as Form[string];
    return typeof entry === "string" ? isFilled(entry) : entry !== undefined;
  };
  const isOfHoldings = found.assets && remark.fields.some((field) => field.startsWith("account"));
  const fields = [...(isOfHoldings ? ["account"] : []), ...remark.fields.filter(isSet), ...remark.fields];
  return { ...remark, fields: [...new Set(fields)] };
}

const unplaced = ({ message }: Finding): Remark => ({ message, level: "warning", fields: [] });

export async function attempt<Value>(action: () => Promise<Value>, place = unplaced): Promise<Outcome<Value>> {
  try {
    return { value: await action() };
  } catch (error) {
    if (error instanceof Refusal) return { failures: error.failures };
    if (isTailfolioError(error)) return { failures: [place(findingOf(error))] };
    return {
      failures: [
        unplaced(finding(`Tailfolio failed through a fault of its own. Please report this: ${messageOf(error)}`)),
      ],
    };
  }
}

/** As `attempt`, with the library's refusal put at its field. */
export const attemptOn = <Value>(topic: Topic, work: Work, action: () => Promise<Value>): Promise<Outcome<Value>> =>
  attempt(action, (found) => blamed(found, topic, work));
