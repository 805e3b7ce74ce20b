import { type Limits, limitsSchema } from "@tailfolio/core-plugin";
import { type Command, Option } from "commander";
import { readDocument } from "../document.js";
import { addSchemaFlags, givenFlags } from "./from-schema.js";

const HEADING = "Limits on the portfolio:";

export function addLimitFlags(command: Command): void {
  addSchemaFlags(command, limitsSchema, HEADING);
  command.addOption(
    new Option("--limits <file>", "A YAML or JSON file of limits, also by asset, by group and linear").helpGroup(
      HEADING,
    ),
  );
}

export function limitsOf(command: Command): Limits {
  const path = command.getOptionValue("limits") as string | undefined;
  return {
    ...(path === undefined ? {} : readDocument(path, "file of limits")),
    ...givenFlags<Limits>(command, limitsSchema),
  };
}
