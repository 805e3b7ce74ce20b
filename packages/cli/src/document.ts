import { InputError, messageOf } from "@tailfolio/core-plugin";
import { decodeUnicode } from "@tailfolio/data";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type * as Yaml from "yaml";

/** The keys whose values are names or dates, whatever they look like. */
const TEXT_KEYS = new Set(
  "assets benchmark missing name column dateColumn assetColumn riskFreeColumn sheet from to start".split(" "),
);

/** The mapping at the top of a YAML or JSON file. */
export function readDocument(path: string, what: string): Record<string, unknown> {
  let document: unknown;
  try {
    document = parse(decodeUnicode(readFileSync(path)).replace(/\r\n?/g, "\n"));
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === "ENOENT" ? "there is no such file." : messageOf(error);
    throw new InputError(`Cannot read the ${what} ${path}: ${cause}`, { cause: error });
  }
  if (typeof document === "object" && document !== null && !Array.isArray(document))
    return document as Record<string, unknown>;
  throw new InputError(`The ${what} ${path} must hold keys with values, in YAML or JSON.`);
}

/** YAML would read the tickers 0700, 7203, 1E5 and TRUE as numbers and a truth value. Names stay as they were typed. */
function parse(text: string): unknown {
  // Loaded here, since most runs read no such file. JSON is YAML.
  const yaml = createRequire(import.meta.url)("yaml") as typeof Yaml;
  const uniqueKeys = (a: unknown, b: unknown): boolean => yaml.isScalar(a) && yaml.isScalar(b) && a.source === b.source;
  const document = yaml.parseDocument(text, { merge: true, uniqueKeys });
  if (document.errors.length > 0) throw document.errors[0];
  const keepText = (node: unknown): void => {
    if (yaml.isScalar(node) && !["string", "symbol"].includes(typeof node.value)) node.value = node.source;
  };
  yaml.visit(document, {
    Pair(_, { key, value }) {
      keepText(key);
      if (!yaml.isScalar(key) || !TEXT_KEYS.has(String(key.value))) return;
      if (yaml.isSeq(value)) value.items.forEach(keepText);
      else if (yaml.isScalar(value) && value.value !== null) keepText(value);
    },
  });
  return document.toJS();
}
