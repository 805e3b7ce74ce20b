import type { InnovationLaw } from "../contract/innovation-law.js";
import { type Check, type Setting, demand, listChecks } from "./check.js";

/** The contract's rules for an innovation law. */
export function innovationLawChecks(model: InnovationLaw, setting: Setting = {}): Check[] {
  return listChecks({ "is a model": () => demand(model && setting, "The factory gave nothing.") });
}
