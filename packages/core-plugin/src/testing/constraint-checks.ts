import type { Constraint } from "../contract/constraint.js";
import { type Check, type Setting, demand, listChecks } from "./check.js";

/** The contract's rules for a constraint. */
export function constraintChecks(model: Constraint, setting: Setting = {}): Check[] {
  return listChecks({ "is a model": () => demand(model && setting, "The factory gave nothing.") });
}
