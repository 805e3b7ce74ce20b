import { InputError } from "@tailfolio/core-plugin";
import type { Command } from "commander";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { mergeTables, noteConflict } from "./repeats.js";
import { type NumbersByName, numbersByName } from "./values.js";

/** The uses of --benchmark as a mix, a column's name or a file's path. `GC=F` is a name, and `GC=0.5` a mix. */
export function benchmarkFlag(command: Command): NumbersByName | string | undefined {
  const uses = command.getOptionValue("benchmark") as readonly string[] | undefined;
  if (!uses) return undefined;
  const isMix = (text: string): boolean => /=\s*[+-]?[\d.]+(e[+-]?\d+)?%?\s*$/.test(text) && !existsSync(text);
  const mixOf = (text: string): NumbersByName => {
    try {
      return numbersByName(text);
    } catch (error) {
      throw new InputError(`Cannot read --benchmark ${text}. ${(error as Error).message}`);
    }
  };
  if (uses.every(isMix)) return mergeTables(command, "--benchmark", uses.map(mixOf));
  const last = uses[uses.length - 1];
  for (const earlier of uses.slice(0, -1)) noteConflict(command, "--benchmark", earlier, last);
  return isMix(last) ? mixOf(last) : existsSync(last) ? resolve(last) : last;
}
