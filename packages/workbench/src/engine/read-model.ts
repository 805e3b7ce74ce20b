// From a chosen model and its typed options to the text that names it, as on the command line.
import { ROLE_LABELS, type Registry, type Role, formatSpec, messageOf } from "@tailfolio/core-plugin";
import { ROLES, describeOptions, readOptionValue, specIn, splitList, unquote } from "@tailfolio/core-plugin/engine";
import { checkOption, numbersByName } from "@tailfolio/portfolio/request";
import { type Choice, isFilled } from "../work.js";
import { Refusal, failureAt } from "./failure.js";
import { readNumber } from "./typed.js";

export const roleOf = (label: string | undefined): Role | undefined =>
  ROLES.find((role) => ROLE_LABELS[role] === label);

function optionIn(type: string, text: string): unknown {
  if (type === "number" || type === "integer") return readNumber(text, type === "number");
  if (type === "string") return text;
  if (/^[[{]/.test(text)) return readOptionValue(text);
  if (type === "array" || type.endsWith(" list")) return splitList(text).map(unquote);
  return /=\s*[+-]?[\d.]/.test(text) || type === "object" ? numbersByName(text) : readOptionValue(text);
}

function at<Value>(field: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof Refusal ? error : new Refusal([failureAt(field, messageOf(error))]);
  }
}

/** @throws Refusal at the option that is wrong, or else at the model. */
export function readModel(field: string, role: Role, { name, options }: Choice, registry: Registry): string {
  const schemas = registry.definitions(role).find((candidate) => candidate.name === name)?.options ?? {};
  const given = describeOptions(schemas).flatMap(({ name: key, type }) => {
    const [path, entry, inner] = [`${field}.${key}`, options[key] ?? "", roleOf(type)];
    if (!isFilled(entry)) return [];
    if (typeof entry === "object") return inner ? [[key, readModel(path, inner, entry, registry)]] : [];
    const value = at(path, () => optionIn(type, entry.trim()));
    // Models in a list are found by the registry, which the schema alone lacks.
    if (!type.endsWith(" list")) at(path, () => checkOption(key, schemas[key], value));
    return [[key, value]];
  });
  return at(field, () =>
    formatSpec(specIn(registry, registry.create(role, { name, options: Object.fromEntries(given) }))),
  );
}
