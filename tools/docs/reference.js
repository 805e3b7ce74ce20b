// docs/reference.md, from the definitions and the command line's own help.
import { createRegistry } from "@tailfolio/core-plugin";
import { pluralLabel } from "@tailfolio/core-plugin/engine";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import { plugins } from "tailfolio";

export const referencePath = fileURLToPath(new URL("../../docs/reference.md", import.meta.url));
const cli = fileURLToPath(new URL("../../packages/cli/bin/tailfolio.js", import.meta.url));

const cell = (text) => text.replaceAll("|", "\\|");
const help = (...args) => execFileSync(process.execPath, [cli, ...args, "--help"], { encoding: "utf8" }).trimEnd();

function model({ name, description, plugin, options }) {
  const usual = (option) =>
    option.default === undefined
      ? ""
      : `\`${typeof option.default === "string" ? option.default : JSON.stringify(option.default)}\``;
  const rows = options.map(
    (option) =>
      `| \`${option.name}\` | ${cell(option.type.replaceAll("|", ", "))} | ${usual(option)} | ${cell(option.description)} |`,
  );
  const table =
    rows.length === 0 ? [] : ["| option | values | default | meaning |", "| --- | --- | --- | --- |", ...rows];
  return [`### ${name}`, "", `${description.replace(/\.$/, "")}. In \`@tailfolio/${plugin}\`.`, "", ...table, ""].join(
    "\n",
  );
}

/** A group of flags that several commands share is printed once. */
function commands() {
  const names = [...help().matchAll(/^ {2}(?!help|tailfolio|-)([a-z-]+) /gm)].map(([, name]) => name);
  const printed = new Map();
  return [...new Set(names)].map((name) => {
    const groups = help(name)
      .split("\n\n")
      .map((group) => {
        const key = group.replace(/\s+/g, " ");
        if (!group.includes("\n  --")) return group;
        if (printed.has(key)) return `${group.split("\n")[0]} as for ${printed.get(key)}`;
        printed.set(key, name);
        return group;
      });
    return `### tailfolio ${name}\n\n\`\`\`text\n${groups.join("\n\n")}\n\`\`\`\n`;
  });
}

export async function reference() {
  const roles = Object.entries(createRegistry(plugins).describe()).filter(([, definitions]) => definitions.length > 0);
  const title = (role) => pluralLabel(role).replace(/^./, (letter) => letter.toUpperCase());
  const text = [
    "# Reference\n",
    "Written by `npm run reference` from the definitions. `tailfolio list` prints the same for the plugins that you load.\n",
    "On the command line a model is `name:key=value,key=value`, and a nested model's options take a dot: `dcc:model=gjr,model.distribution=t`. In the library it is a function with the name in camel case: `ledoitWolf({ ... })`.\n",
    ...roles.flatMap(([role, definitions]) => [`## ${title(role)}\n`, ...definitions.map(model)]),
    "## Commands\n",
    ...commands(),
  ].join("\n");
  return format(text, { ...(await resolveConfig(referencePath)), filepath: referencePath });
}
