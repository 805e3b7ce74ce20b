// The file of --save-fit and --resume.
import { InputError, messageOf } from "@tailfolio/core-plugin";
import type { SavedFit } from "@tailfolio/portfolio";
import { accessSync, constants, existsSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { replaceFile } from "./files-in-place.js";

export function readSavedFit(path: string): SavedFit {
  try {
    return JSON.parse(readFileSync(path, "utf8")) as SavedFit;
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === "ENOENT";
    const cause = missing
      ? "there is no such file"
      : error instanceof SyntaxError
        ? "it is not JSON, or was cut short"
        : messageOf(error);
    throw new InputError(`Cannot read the saved fit ${path}: ${cause}. Give what --save-fit wrote.`, { cause: error });
  }
}

/** Refuses, before the work, a path that cannot be written or that holds something else, such as the prices. */
export function checkFitPath(path: string): void {
  try {
    accessSync(dirname(path), constants.W_OK);
    if (!existsSync(path) || /^\s*$|"kind": ?"saved-fit"/.test(readFileSync(path, "utf8"))) return;
  } catch (error) {
    throw new InputError(`Cannot save the fit to ${path}: ${messageOf(error)}. Choose another path.`, { cause: error });
  }
  throw new InputError(`${path} exists and is not a saved fit, so it is not replaced. Choose another path.`);
}

export const writeSavedFit = (path: string, saved: SavedFit): Promise<void> =>
  replaceFile(path, `${JSON.stringify(saved)}\n`, "the fit");
