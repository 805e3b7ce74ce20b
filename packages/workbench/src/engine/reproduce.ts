// One request in the three forms that give the same numbers outside the browser.
import { flagOf } from "@tailfolio/core-plugin/engine";
import { formOf } from "@tailfolio/portfolio/request";
import type { Use } from "./draft.js";
import { ASKED } from "./forms.js";
import type { Request } from "./request.js";

export interface Reproduction {
  readonly command: string;
  readonly request: string;
  readonly typescript: string;
}

/** For a POSIX shell, in which nothing between single quotes is run. */
const quoted = (word: string): string => (/^[\w./:=,+@%-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

/** A value follows `=`, so that one that starts with a hyphen is safe. */
function argumentOf([field, text]: Use): string[] {
  if (field.key === "files") return [text.startsWith("-") ? `./${text}` : text];
  const flag = flagOf(field.flag);
  if (!formOf(field, "boolean") || !/^(true|false)$/.test(text)) return [`${flag}=${text}`];
  if (text === String(field.default ?? false)) return [];
  return [text === "true" ? flag : flag.replace("--", "--no-")];
}

export function reproductionOf({ topic, uses, settings }: Request, plugins: readonly string[]): Reproduction {
  const command = ASKED[topic];
  const words = [...uses.flatMap(argumentOf), ...plugins.map((name) => `--plugin=${name}`)].map(quoted);
  const request = JSON.stringify({ format: 1, command, ...settings, ...(plugins.length > 0 && { plugins }) }, null, 2);
  return {
    command: [`tailfolio ${command}`, ...words].join(" \\\n  "),
    request,
    typescript: `import { answer } from "tailfolio";\n\nconst result = await answer(${request});\nconsole.log(JSON.stringify(result));`,
  };
}
