import { z } from "zod";
import { InputError } from "../errors.js";
import { suggest } from "../suggest.js";
import type { DefinitionMeta } from "./definition-option.js";
import { type OptionSchemas, isDefined, isInstance } from "./definition.js";
import { ROLES, ROLE_LABELS, type Role } from "./roles.js";
import { type Spec, type SpecLike, toSpec } from "./spec.js";

export interface OptionDescription {
  readonly name: string;
  readonly type: string;
  readonly default?: unknown;
  readonly description: string;
}

/** Finds a model by name; a registry's look-up knows every loaded plugin's. */
export type Lookup = (role: Role, spec: Spec) => object;

function definitionMeta(schema: z.ZodType | undefined): (DefinitionMeta & { readonly role: Role }) | undefined {
  const meta = schema?.meta() as DefinitionMeta | undefined;
  const role = meta?.takes === undefined ? undefined : ROLES.find((each) => ROLE_LABELS[each] === meta.takes);
  return meta && role && { ...meta, role };
}

/** Gathers dotted keys under their option: `budgets.BP.L=0.2` into a record, `model.p=2` into the model's options. */
export function gatherOptions(
  schemas: OptionSchemas,
  given: Readonly<Record<string, unknown>>,
  lookup?: Lookup,
): Record<string, unknown> {
  const options = new Map<string, unknown>();
  const dotted = new Map<string, [string, unknown][]>();
  for (const [key, value] of Object.entries(given)) {
    const [head, ...rest] = key.split(".");
    if (rest.length > 0) dotted.set(head, [...(dotted.get(head) ?? []), [rest.join("."), value]]);
    else if (value !== undefined) options.set(key, value);
  }
  for (const key of new Set([...options.keys(), ...dotted.keys()])) {
    const meta = definitionMeta(Object.hasOwn(schemas, key) ? schemas[key] : undefined);
    const inner = Object.fromEntries(dotted.get(key) ?? []);
    const value = options.get(key);
    if (!meta) {
      if (dotted.has(key)) options.set(key, { ...(typeof value === "object" ? value : {}), ...inner });
      continue;
    }
    const gather = (choice: unknown): unknown => {
      const made = isInstance(choice) || typeof choice === "function";
      if (dotted.has(key) && (made || choice === undefined || meta.many))
        throw new InputError(`Options such as ${key}.${Object.keys(inner)[0]} need one name for ${key} beside them.`, {
          code: "bad-option",
        });
      if (made) return choice;
      const { name, options: own } = toSpec(choice as SpecLike);
      const spec = { name, options: { ...own, ...inner } };
      return lookup ? lookup(meta.role, spec) : spec;
    };
    options.set(key, meta.many ? [value].flat().map(gather) : gather(value ?? meta.defaultName));
  }
  return Object.fromEntries(options);
}

/** What stands for an option in a spec. A model with no options is its name, but a series model is always a spec. */
export function optionAsData(parsed: unknown, given: unknown): unknown {
  if (Array.isArray(parsed) && parsed.some(isDefined)) return parsed.map((item) => optionAsData(item, item));
  if (!isDefined(parsed)) return given;
  const { spec, definition } = parsed.origin;
  return definition.role === "seriesModels" || Object.keys(spec.options).length > 0 ? spec : spec.name;
}

/** Text does not say whether `7203` or `0700` is a number or a ticker. This is the reading that was not taken first. */
function otherReading(value: unknown): unknown {
  if (typeof value === "number") return Number.isInteger(value) && value >= 0 ? String(value) : value;
  if (typeof value === "string") return /^0\d+$/.test(value) ? Number(value) : value;
  if (Array.isArray(value)) return value.map(otherReading);
  if (typeof value !== "object" || value === null || isInstance(value)) return value;
  const entries = Object.entries(value);
  return Object.fromEntries(entries.map(([key, item]) => [key, typeof item === "string" ? otherReading(item) : item]));
}

export function parseOptions(
  owner: string,
  schemas: OptionSchemas,
  given: Readonly<Record<string, unknown>>,
): Record<string, unknown> {
  const names = Object.keys(schemas);
  const unknown = Object.keys(given).find((key) => !names.includes(key));
  if (unknown !== undefined) {
    throw new InputError(
      `There is no option "${unknown}" for ${owner}. ${names.length === 0 ? "It takes none, so leave it out." : suggest(unknown, names)}`,
      { code: "bad-option" },
    );
  }
  return Object.fromEntries(
    names.map((key) => {
      const parsed = schemas[key].safeParse(given[key]);
      if (parsed.success) return [key, parsed.data];
      const other = schemas[key].safeParse(otherReading(given[key]));
      if (other.success) return [key, other.data];
      const value = given[key] === undefined ? "left out" : JSON.stringify(given[key]);
      throw new InputError(`The option ${key} of ${owner} cannot be ${value}. ${parsed.error.issues[0].message}.`, {
        code: "bad-option",
      });
    }),
  );
}

export function describeOptions(schemas: OptionSchemas): OptionDescription[] {
  return Object.entries(schemas).map(([name, schema]) => {
    const json = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }) as JsonSchema;
    const description = schema.description ?? json.description ?? "";
    const meta = definitionMeta(schema);
    if (meta) return { name, type: `${meta.takes}${meta.many ? " list" : ""}`, default: meta.defaultName, description };
    return { name, type: typeName(json), default: json.default, description };
  });
}

interface JsonSchema {
  readonly type?: string | readonly string[];
  readonly enum?: readonly unknown[];
  readonly const?: unknown;
  readonly anyOf?: readonly JsonSchema[];
  readonly default?: unknown;
  readonly description?: string;
}

function typeName(json: JsonSchema): string {
  const choices = json.enum ?? json.anyOf?.map(typeName) ?? [json.const ?? json.type ?? "value"].flat();
  return choices.join("|");
}
