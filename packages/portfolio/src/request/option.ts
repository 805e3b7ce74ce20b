// How an option of a request is declared. The library's types, the flags, the keys of a file, the workbench's forms
// and the JSON Schema all come from that one declaration.
import {
  type OptionSchemas,
  ROLE_LABELS,
  type Role,
  type Roles,
  type SpecLike,
  type Unit,
  z,
} from "@tailfolio/core-plugin";
import type { Loader } from "./files.js";

export type Table = Readonly<Record<string, unknown>>;

export interface JsonSchema {
  readonly type?: string | readonly string[];
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly JsonSchema[];
  readonly items?: JsonSchema;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly additionalProperties?: JsonSchema | boolean;
  readonly default?: unknown;
  readonly description?: string;
  readonly [keyword: string]: unknown;
}

/** What an option's schema cannot say. */
export interface OptionMeta {
  /** The heading that it stands under in the help. */
  readonly group?: string;
  /** Its flag in camel case, where that is not its key: `--plugin` adds to `plugins`. */
  readonly flag?: string;
  readonly short?: string;
  /** How the help shows its value. */
  readonly placeholder?: string;
  /** The label of the role whose model it takes. */
  readonly takes?: string;
  /** Whether it is a list to which each use adds an item, or the items that `parse` finds. */
  readonly many?: boolean;
  readonly unit?: Unit;
  /** Its form in JSON, where the schema alone does not tell. */
  readonly json?: JsonSchema;
  /** The options of a table that have flags and fields of their own. */
  readonly parts?: OptionSchemas;
  /** Reads its text, where the rules for its form do not serve. */
  readonly parse?: (text: string, isFile: (path: string) => boolean) => unknown;
  /** The options that a value stands for, where it is short for others. */
  readonly as?: (value: never) => Table;
  /** Lets a path stand for the value, and reads it. */
  readonly load?: Loader;
  /** Applies `at` to each path in a value. `true` for a path or a list of them, which is the default under `load`. */
  readonly paths?: true | ((value: never, at: (path: string) => string, isFile: (path: string) => boolean) => unknown);
}

/** An option that may be left out. Its description ends with its default, if the schema has none. */
export function option<Schema extends z.ZodType>(
  schema: Schema,
  description: string,
  meta: OptionMeta = {},
): z.ZodOptional<Schema> {
  // `meta` would copy the schema, and every command builds some hundred of these as it starts.
  const optional = schema.optional();
  z.globalRegistry.add(optional, { description, ...meta });
  return optional;
}

/** An option of another package's schema, with more said about it. */
export function reuse<Schema extends z.ZodType>(
  schema: Schema,
  meta: OptionMeta & { readonly description?: string },
): Schema {
  return schema.meta({ ...metaOf(schema), ...meta });
}

/** The options under one heading. */
export function grouped<Shape extends OptionSchemas>(group: string, shape: Shape): Shape {
  return Object.fromEntries(Object.entries(shape).map(([key, each]) => [key, reuse(each, { group })])) as Shape;
}

export function metaOf(schema: z.ZodType | undefined): OptionMeta & { readonly description?: string } {
  return schema ? { ...metaOf((schema.def as { innerType?: z.ZodType }).innerType), ...schema.meta() } : {};
}

/** A value that the code that uses it checks, since that takes the data or the plugins. */
export const unchecked = <Value>(): z.ZodType<Value, Value> => z.custom<Value>();

export const NUMBERS_BY_NAME: JsonSchema = { type: "object", additionalProperties: { type: "number" } };
export const PATHS_BY_NAME: JsonSchema = { type: "object", additionalProperties: { type: "string" } };
const MODEL: JsonSchema = {
  anyOf: [{ type: "string" }, { type: "object", properties: { name: { type: "string" } }, required: ["name"] }],
};

export type Choice<R extends Role> = Roles[R] | SpecLike;

/** A model: an instance, or a name with options. */
export function model<R extends Role>(
  role: R,
  description: string,
  meta: OptionMeta = {},
): z.ZodOptional<z.ZodType<Choice<R>, Choice<R>>> {
  const placeholder = "model";
  return option(unchecked<Choice<R>>(), description, { takes: ROLE_LABELS[role], json: MODEL, placeholder, ...meta });
}

export type OneOrMore<Value> = Value | readonly Value[];

/** One model or several. */
export function models<R extends Role>(
  role: R,
  description: string,
  meta: OptionMeta = {},
): z.ZodOptional<z.ZodType<OneOrMore<Choice<R>>, OneOrMore<Choice<R>>>> {
  return model(role, description, { many: true, ...meta });
}

/** The library's type of some options. */
export type Options<Shape extends OptionSchemas> = { readonly [Key in keyof Shape]?: z.input<Shape[Key]> | undefined };

export const isTable = (value: unknown): value is Table =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const listed = <Value>(value: OneOrMore<Value> | undefined): readonly Value[] =>
  value === undefined ? [] : Array.isArray(value) ? value : [value as Value];

/** Those of `options` that `shape` declares. */
export function pick<Shape extends OptionSchemas>(shape: Shape, options: object): Options<Shape> {
  const entries = Object.entries(options).filter(([key, value]) => Object.hasOwn(shape, key) && value !== undefined);
  return Object.fromEntries(entries) as Options<Shape>;
}
