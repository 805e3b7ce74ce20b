import type { DefinitionDescription, Role } from "@tailfolio/core-plugin";
import { pluralLabel } from "@tailfolio/core-plugin/engine";
import { paragraphs } from "./text.js";

/** What a registry offers, with each model's options and their defaults. */
export function formatCatalogue(catalogue: Partial<Readonly<Record<Role, readonly DefinitionDescription[]>>>): string {
  return paragraphs(
    ...Object.entries(catalogue).map(
      ([role, definitions]) =>
        definitions.length > 0 && [pluralLabel(role as Role).toUpperCase(), ...definitions.flatMap(describe)],
    ),
  );
}

function describe({ name, description, options }: DefinitionDescription): string[] {
  const lines = options.map((option) => {
    const usual =
      option.default === undefined
        ? ""
        : `; default ${typeof option.default === "object" ? JSON.stringify(option.default) : String(option.default)}`;
    return `      ${option.name.padEnd(16)} ${option.description} (${option.type}${usual})`;
  });
  return [`  ${name.padEnd(20)} ${description}`, ...lines];
}
