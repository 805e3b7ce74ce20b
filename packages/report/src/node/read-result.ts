import { InputError, messageOf } from "@tailfolio/core-plugin";
import { decodeUnicode } from "@tailfolio/data";
import { readFile } from "node:fs/promises";
import { parseResult } from "../parse.js";
import type { Result } from "../results.js";

/** A result that was saved by `--out` or `--json`. */
export async function readResult(path: string): Promise<Result> {
  try {
    return parseResult(decodeUnicode(await readFile(path)));
  } catch (error) {
    const absent = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw new InputError(`${path}: ${absent ? "There is no such file. Check the path." : messageOf(error)}`, {
      cause: error,
    });
  }
}
