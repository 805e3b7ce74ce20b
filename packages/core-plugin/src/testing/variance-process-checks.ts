import type { VarianceProcess } from "../contract/variance-process.js";
import { type Check, type Setting, demand, listChecks } from "./check.js";

/** The contract's rules for a variance process. */
export function varianceProcessChecks(model: VarianceProcess, setting: Setting = {}): Check[] {
  return listChecks({ "is a model": () => demand(model && setting, "The factory gave nothing.") });
}
