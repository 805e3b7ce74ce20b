// A request's options as a flat list, which is what flags, forms and files are made from.
import { type OptionSchemas, z } from "@tailfolio/core-plugin";
import { type JsonSchema, type OptionMeta, metaOf } from "./option.js";

export interface Field extends OptionMeta {
  /** Where it stands in a request, as in `alpha` or `limits.maxWeight`. */
  readonly key: string;
  /** Its flag in camel case, which a file may also use as a key. */
  readonly flag: string;
  readonly description: string;
  readonly schema: z.ZodType;
  /** The forms that one use of it may take in JSON, a path aside. */
  readonly forms: readonly JsonSchema[];
  readonly default?: unknown;
}

const known = new WeakMap<z.ZodType, Pick<Field, "forms" | "default">>();

function formsOf(schema: z.ZodType, given: JsonSchema | undefined): Pick<Field, "forms" | "default"> {
  const alternatives = (json: JsonSchema): JsonSchema[] => json.anyOf?.flatMap(alternatives) ?? [json];
  let found = known.get(schema);
  if (!found) {
    // Without metadata, of which only a part is JSON Schema.
    const json = given ?? z.toJSONSchema(schema, { io: "input", unrepresentable: "any", metadata: z.registry() });
    const forms = alternatives(json as JsonSchema).map((form) => ({ ...form, $schema: undefined }));
    known.set(schema, (found = { forms, default: json.default }));
  }
  return found;
}

export function fieldsOf(shape: OptionSchemas, path = ""): Field[] {
  return Object.entries(shape).flatMap(([key, schema]) => {
    const meta = metaOf(schema);
    const { description = "", flag = key, parts, group } = meta;
    const own = { ...meta, ...formsOf(schema, meta.json), key: path + key, flag, description, schema };
    return [own, ...(parts ? fieldsOf(parts, `${path}${key}.`).map((part) => ({ group, ...part })) : [])];
  });
}

export const formOf = ({ forms }: Pick<Field, "forms">, ...types: readonly string[]): JsonSchema | undefined =>
  forms.find(({ type }) => [type].flat().some((each) => types.includes(each as string)));

/** The JSON Schema of all that a request may hold under this field's key. */
export function jsonSchemaOf(field: Field): JsonSchema {
  const { description, parts, many, load } = field;
  const own = parts
    ? [{ type: "object", properties: propertiesOf(fieldsOf(parts)), additionalProperties: false }]
    : field.forms;
  const one = load && !formOf(field, "string") ? [...own, { type: "string", description: "A file's path" }] : own;
  const all = many || load ? [...one, { type: "array", items: { anyOf: one } }] : one;
  return { description, ...(all.length > 1 ? { anyOf: all } : all[0]), default: field.default };
}

/** Each field under its key and under its flag. */
export function propertiesOf(fields: readonly Field[]): Record<string, JsonSchema> {
  return Object.fromEntries(
    fields.flatMap((field) =>
      [field.key, field.flag].filter((name) => !name.includes(".")).map((name) => [name, jsonSchemaOf(field)]),
    ),
  );
}
