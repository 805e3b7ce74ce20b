import { InputError, messageOf } from "@tailfolio/core-plugin";
import { decodeUnicode } from "@tailfolio/data";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** The mapping at the top of a YAML or JSON file. */
export function readDocument(path: string, what: string): Record<string, unknown> {
  let document: unknown;
  try {
    const text = decodeUnicode(readFileSync(path)).replace(/\r\n?/g, "\n");
    // Loaded here, since most runs read no such file. JSON is YAML.
    document = (createRequire(import.meta.url)("yaml") as typeof import("yaml")).parse(text, { merge: true });
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === "ENOENT" ? "there is no such file." : messageOf(error);
    throw new InputError(`Cannot read the ${what} ${path}: ${cause}`, { cause: error });
  }
  if (typeof document === "object" && document !== null && !Array.isArray(document))
    return document as Record<string, unknown>;
  throw new InputError(`The ${what} ${path} must hold keys with values, in YAML or JSON.`);
}
