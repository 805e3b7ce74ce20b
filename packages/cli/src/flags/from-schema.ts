import { z } from "@tailfolio/core-plugin";
import { type Command, Option } from "commander";
import { list, number, numberOrText } from "./values.js";

interface JsonSchema {
  readonly type?: string;
  readonly enum?: readonly string[];
  readonly anyOf?: readonly JsonSchema[];
  readonly items?: JsonSchema;
  readonly default?: unknown;
  readonly description?: string;
}

const described = new WeakMap<z.ZodType, Record<string, JsonSchema>>();

function propertiesOf(schema: z.ZodType): Record<string, JsonSchema> {
  const properties =
    described.get(schema) ?? z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }).properties;
  described.set(schema, properties as Record<string, JsonSchema>);
  return properties as Record<string, JsonSchema>;
}

/**
 * Adds a flag for each setting of a schema that is a plain value or a list of names: `maxWeight` as `--max-weight`.
 * Defaults are shown but not filled in, so that a study file's value stands unless the flag is given.
 */
export function addSchemaFlags(command: Command, schema: z.ZodType, heading: string): void {
  for (const [key, property] of Object.entries(propertiesOf(schema))) {
    const option = optionFor(
      key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`),
      property,
    );
    if (option) command.addOption(option.helpGroup(heading));
  }
}

function optionFor(
  flag: string,
  { type, enum: choices, anyOf, items, default: usual, description = "" }: JsonSchema,
): Option | undefined {
  if (type === "boolean")
    return usual
      ? new Option(`--no-${flag}`, `Do not ${description[0].toLowerCase()}${description.slice(1)}`)
      : new Option(`--${flag}`, description);
  const help = usual === undefined ? description : `${description} (default: ${String(usual)})`;
  if (choices) return new Option(`--${flag} <name>`, help).choices(choices);
  if (type === "number" || type === "integer") return new Option(`--${flag} <n>`, help).argParser(number);
  if (type === "string") return new Option(`--${flag} <text>`, help);
  if (items?.type === "string") return new Option(`--${flag} <a,b>`, help).argParser(list);
  if (anyOf?.every((choice) => choice.type !== "object" && choice.type !== "array"))
    return new Option(`--${flag} <value>`, help).argParser(numberOrText);
  return undefined;
}

/** The settings of `schema` that were typed on the command line. */
export function givenFlags<Settings>(command: Command, schema: z.ZodType): Partial<Settings> {
  const typed = Object.keys(propertiesOf(schema)).filter((key) => command.getOptionValueSource(key) === "cli");
  return Object.fromEntries(typed.map((key) => [key, command.getOptionValue(key)])) as Partial<Settings>;
}
