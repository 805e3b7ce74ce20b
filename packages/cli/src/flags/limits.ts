import type { Limits } from "@tailfolio/core-plugin";
import { limitsSchema } from "@tailfolio/core-plugin/engine";
import { type Command, Option } from "commander";
import { readDocument } from "../document.js";
import { addSchemaFlags, givenFlags } from "./from-schema.js";
import { mergeTables } from "./repeats.js";
import { repeated } from "./values.js";

const HEADING = "Limits on the portfolio:";

export function addLimitFlags(command: Command): void {
  addSchemaFlags(command, limitsSchema, HEADING);
  const options = [
    new Option("--limits <file>", "A YAML or JSON file of limits, also by asset, by group and linear; may be repeated"),
    new Option("--constraint <model>", 'A constraint from "tailfolio list"; may be repeated'),
  ];
  for (const option of options) command.addOption(option.argParser(repeated).helpGroup(HEADING));
}

/** The files in order, then the flags. */
export function limitsOf(command: Command): Limits {
  const { limits: paths = [], constraint } = command.opts<{ limits?: string[]; constraint?: string[] }>();
  return mergeTables<object>(command, "the limits", [
    ...paths.map((path) => readDocument(path, "file of limits")),
    givenFlags<Limits>(command, limitsSchema),
    constraint ? { constraints: constraint } : {},
  ]);
}
