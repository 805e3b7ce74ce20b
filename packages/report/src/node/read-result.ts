import { InputError, messageOf } from "@tailfolio/core-plugin";
import { readFile } from "node:fs/promises";
import { parseResult } from "../parse.js";
import type { Result } from "../results.js";

/** PowerShell redirects output as UTF-16. */
export const decodeSaved = (bytes: Uint8Array): string =>
  new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8").decode(bytes);

/** A result that was saved by `--out` or `--json`. */
export async function readResult(path: string): Promise<Result> {
  try {
    return parseResult(decodeSaved(await readFile(path)));
  } catch (error) {
    const absent = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw new InputError(`${path}: ${absent ? "There is no such file. Check the path." : messageOf(error)}`, {
      cause: error,
    });
  }
}
