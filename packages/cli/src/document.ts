import { InputError, messageOf } from "@tailfolio/core-plugin";
import { parseDocument } from "@tailfolio/portfolio/request";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** The mapping at the top of a YAML or JSON file. */
export function readDocument(path: string, what: string): Record<string, unknown> {
  let content: Uint8Array;
  try {
    content = readFileSync(path);
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === "ENOENT" ? "there is no such file." : messageOf(error);
    throw new InputError(`Cannot read the ${what} ${path}: ${cause}`, { cause: error });
  }
  // Loaded here, since most runs read no such file.
  return parseDocument(createRequire(import.meta.url)("yaml"), content, path, what);
}
