// From what was typed to the library's options. A mistake is thrown with its field.
import {
  type OptionSchemas,
  ROLE_LABELS,
  type Registry,
  type Role,
  formatSpec,
  messageOf,
} from "@tailfolio/core-plugin";
import {
  ROLES,
  describeOptions,
  readOptionValue,
  specIn,
  splitList,
  splitPair,
  unquote,
} from "@tailfolio/core-plugin/engine";
import type { Choice, Form } from "../work.js";
import { FieldError } from "./failure.js";

export type Settings = Record<string, unknown>;

export function readNumber(field: string, text: string): number {
  const plain = text.trim().replace("−", "-");
  const value =
    plain === "" ? NaN : Number(/^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(plain) ? plain.replaceAll(",", "") : plain);
  if (Number.isFinite(value)) return value;
  throw new FieldError(
    field,
    plain.endsWith("%") ? "Give a decimal: 0.05 for 5%." : "Give a number, with a point for decimals.",
  );
}

function readTable(field: string, text: string): Settings {
  return Object.fromEntries(
    splitList(text).map((piece) => {
      const pair = splitPair(piece, "last");
      if (!pair) throw new FieldError(field, "Write it as A=0.4,B=0.6, or as JSON.");
      return [unquote(pair[0]), readNumber(field, pair[1])];
    }),
  );
}

function readText(field: string, type: string, text: string): unknown {
  if (type === "number" || type === "integer") return readNumber(field, text);
  if (type === "string") return text;
  if (/^[[{]/.test(text)) return readOptionValue(text);
  if (type === "array" || type.endsWith(" list")) return splitList(text).map(unquote);
  return /=\s*[+-]?[\d.]/.test(text) || type === "object" ? readTable(field, text) : readOptionValue(text);
}

/** Only what was filled in. A model is its text, as on the command line. */
export function readForm(path: string, schemas: OptionSchemas, form: Form, registry: Registry): Settings {
  const entries = describeOptions(schemas).flatMap(({ name, type }) => {
    const [field, entry] = [`${path}.${name}`, form[name]];
    const role = ROLES.find((each) => ROLE_LABELS[each] === type);
    if (typeof entry === "object")
      return role && entry.name !== "" ? [[name, readChoice(field, role, entry, registry)]] : [];
    if (entry === undefined || entry.trim() === "") return [];
    const value = readText(field, type, entry.trim());
    // Models in a list are found by the registry, which the schema alone lacks.
    const issue = type.endsWith(" list") ? undefined : schemas[name].safeParse(value).error?.issues[0];
    if (issue) throw new FieldError(field, `${issue.message}.`);
    return [[name, value]];
  });
  return Object.fromEntries(entries);
}

export function readChoice(field: string, role: Role, { name, options }: Choice, registry: Registry): string {
  const definition = registry.definitions(role).find((candidate) => candidate.name === name);
  const given = definition ? readForm(field, definition.options, options, registry) : {};
  try {
    return formatSpec(specIn(registry, registry.create(role, { name, options: given })));
  } catch (error) {
    const option = /^The option (\w+) of/.exec(messageOf(error))?.[1];
    throw new FieldError(
      option !== undefined && definition?.options[option] ? `${field}.${option}` : field,
      messageOf(error),
    );
  }
}
