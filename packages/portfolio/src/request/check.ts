// The checks that every call makes of its options, by their declarations.
import { type Finding, InputError, type OptionSchemas, suggest, type z } from "@tailfolio/core-plugin";
import { unitFindings } from "@tailfolio/core-plugin/engine";
import { type Table, isTable, metaOf } from "./option.js";

const KINDS: Table = { int: "a whole number", number: "a number", boolean: "true or false", array: "a list" };

/** In place of the schema library's own words. */
export function remedyFor(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "invalid_type") return `Give ${KINDS[issue.expected] ?? "text"}`;
  if (issue.code === "invalid_value") return `Give one of ${issue.values.join(", ")}`;
  if (issue.code === "too_small" && issue.origin === "number")
    return issue.inclusive ? `Give ${issue.minimum} or more` : `Give more than ${issue.minimum}`;
  if (issue.code === "too_big" && issue.origin === "number")
    return issue.inclusive ? `Give ${issue.maximum} or less` : `Give less than ${issue.maximum}`;
  return issue.code === "invalid_union" ? "It has none of the forms that the option takes" : undefined;
}

/** @throws InputError that names the option `key`, if its schema does not allow the value. */
export function checkOption(key: string, schema: z.ZodType, value: unknown): void {
  const issue = value === undefined ? undefined : schema.safeParse(value, { error: remedyFor }).error?.issues[0];
  if (!issue) return;
  const name = key.replace(/.*\./, "").replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const shown = typeof value === "number" ? value : JSON.stringify(value)?.slice(0, 80);
  throw new InputError(`The ${name} cannot be ${shown}. ${issue.message}.`, { options: [key] });
}

/**
 * Refuses an unknown option or a bad value, and gives a finding for each figure that is surely in another unit.
 * @param beside The keys of what goes beside a request, since JSON cannot hold it.
 */
export function checkOptions(
  call: string,
  shape: OptionSchemas,
  options: object,
  beside: readonly string[] = [],
): Finding[] {
  if (!isTable(options)) throw new InputError(`${call} needs an object of options.`);
  const findings: Finding[] = [];
  for (const [key, value] of Object.entries(options)) {
    if (beside.includes(key)) continue;
    if (!Object.hasOwn(shape, key))
      throw new InputError(
        `There is no option "${key}" for ${call}. ${suggest(key, [...Object.keys(shape), ...beside])}`,
      );
    checkOption(key, shape[key], value);
    const { parts } = metaOf(shape[key]);
    if (parts && isTable(value)) findings.push(...unitFindings(parts, value, `${key}.`));
    else if (!ArrayBuffer.isView(value) && !Array.isArray(value))
      findings.push(...unitFindings(shape, { [key]: value }));
  }
  return findings;
}
