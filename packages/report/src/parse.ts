import { RESULT_FORMAT } from "@tailfolio/backtest";
import { InputError, findingsIn } from "@tailfolio/core-plugin";
import { resultSchemas } from "./result-schemas.js";
import type { AnyResult, Result } from "./results.js";

const REMEDY = "Give the result.json of a report's folder, or a result that was printed as JSON.";

/**
 * Checks the JSON of a saved result: its format number, and all that a report draws from it. Ask for `AnyResult`
 * if it may be one of `test-var`.
 * @throws InputError if it is not a result, is damaged, or has a later format.
 */
export function parseResult<Kind extends AnyResult = Result>(json: string): Kind {
  return checkResult(parsingJson(() => JSON.parse(json))) as Kind;
}

export function parsingJson(parse: () => unknown): unknown {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new InputError(`This is not JSON, or it was cut short. ${REMEDY}`, { cause: error });
  }
}

export function checkResult(parsed: unknown): AnyResult {
  const { format, command } = Object(parsed) as Record<string, unknown>;
  if (typeof format !== "number") throw new InputError(`This is not a result: it has no format number. ${REMEDY}`);
  if (format !== RESULT_FORMAT) {
    throw new InputError(
      `The result has format ${format}, and this version reads format ${RESULT_FORMAT}. ${format > RESULT_FORMAT ? "Upgrade Tailfolio." : REMEDY}`,
    );
  }
  const schemas = resultSchemas();
  const schema = new Map<unknown, (typeof schemas)[keyof typeof schemas]>(Object.entries(schemas)).get(command);
  if (!schema) throw new InputError(`Only a result of ${Object.keys(schemas).join(", ")} has a report. ${REMEDY}`);
  const issue = schema.safeParse(parsed).error?.issues[0];
  if (issue)
    throw new InputError(`The result is damaged at ${issue.path.join(".")} (${issue.message}). Run ${command} again.`);
  // The schema's own output would lose keys that it does not know, and an asset named __proto__.
  const result = parsed as AnyResult;
  // One from before there were findings gets them unlisted, so that it is still written as it was read.
  // It does not say which of its notes are warnings.
  for (const part of [result, ...("strategies" in result ? result.strategies : [])])
    if (!Object.hasOwn(part, "findings"))
      Object.defineProperty(part, "findings", { value: findingsIn(part).map((each) => ({ ...each, level: "info" })) });
  return result;
}
