import type { Reader } from "../contract/reader.js";
import { type Check, type Setting, demand, listChecks } from "./check.js";

/** The contract's rules for a reader. */
export function readerChecks(model: Reader, setting: Setting = {}): Check[] {
  return listChecks({ "is a model": () => demand(model && setting, "The factory gave nothing.") });
}
