import { z } from "zod";
import type { SeriesModel } from "../contract/series-model.js";
import { InputError } from "../errors.js";
import { suggest } from "../suggest.js";
import { type SpecLike, toSpec } from "./spec.js";

/** A definition's options: one zod schema each, with a description and, unless it is optional, a default. */
export type OptionSchemas = Readonly<Record<string, z.ZodType>>;

export interface OptionDescription {
  readonly name: string;
  readonly type: string;
  readonly default?: unknown;
  readonly description: string;
}

/** Finds a series model by name; a registry's look-up knows every loaded plugin's. */
export type SeriesModelLookup = (spec: SpecLike) => SeriesModel;

type SeriesModelFactory = { (options?: never): SeriesModel; readonly name: string };
const SERIES_MODEL = "series model";

/**
 * An option that takes a series model: an instance, or a name as in `dcc:model=gjr,model.distribution=t`.
 * `known` are the names that work without a registry; the first is the default.
 */
export function seriesModelOption(
  description: string,
  known: readonly SeriesModelFactory[],
): z.ZodType<SeriesModel, SeriesModel | SpecLike | undefined> {
  return z
    .custom<SeriesModel | SpecLike>()
    .prefault(known[0].name)
    .transform((value) => {
      if (isSeriesModel(value)) return value;
      const { name, options } = toSpec(value);
      const factory = known.find((candidate) => candidate.name === name);
      if (factory) return factory(options as never);
      throw new InputError(
        `Unknown series model "${name}". ${suggest(
          name,
          known.map((candidate) => candidate.name),
        )}`,
      );
    })
    .meta({ description, takes: SERIES_MODEL, defaultName: known[0].name });
}

function isSeriesModel(value: unknown): value is SeriesModel {
  return typeof (value as SeriesModel | undefined)?.fit === "function";
}

/** Gathers dotted keys under their option: `budgets.BP.L=0.2` into a record, `model.p=2` into the model's options. */
export function gatherOptions(
  schemas: OptionSchemas,
  given: Readonly<Record<string, unknown>>,
  lookup?: SeriesModelLookup,
): Record<string, unknown> {
  const options = new Map<string, unknown>();
  const dotted = new Map<string, [string, unknown][]>();
  for (const [key, value] of Object.entries(given)) {
    const [head, ...rest] = key.split(".");
    if (rest.length > 0) dotted.set(head, [...(dotted.get(head) ?? []), [rest.join("."), value]]);
    else if (value !== undefined) options.set(key, value);
  }
  for (const key of new Set([...options.keys(), ...dotted.keys()])) {
    const meta = Object.hasOwn(schemas, key) ? schemas[key].meta() : undefined;
    const inner = Object.fromEntries(dotted.get(key) ?? []);
    const value = options.get(key);
    if (meta?.takes !== SERIES_MODEL) {
      if (dotted.has(key)) options.set(key, { ...(typeof value === "object" ? value : {}), ...inner });
    } else if (!isSeriesModel(value)) {
      const { name, options: own } = toSpec((value ?? meta.defaultName) as SpecLike);
      const spec = { name, options: { ...own, ...inner } };
      options.set(key, lookup ? lookup(spec) : spec);
    }
  }
  return Object.fromEntries(options);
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
    );
  }
  return Object.fromEntries(
    names.map((key) => {
      const parsed = schemas[key].safeParse(given[key]);
      if (parsed.success) return [key, parsed.data];
      const value = given[key] === undefined ? "left out" : JSON.stringify(given[key]);
      throw new InputError(`The option ${key} of ${owner} cannot be ${value}. ${parsed.error.issues[0].message}.`);
    }),
  );
}

export function describeOptions(schemas: OptionSchemas): OptionDescription[] {
  return Object.entries(schemas).map(([name, schema]) => {
    const json = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }) as JsonSchema;
    const description = schema.description ?? json.description ?? "";
    const meta = schema.meta();
    if (meta?.takes === SERIES_MODEL) return { name, type: SERIES_MODEL, default: meta.defaultName, description };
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
