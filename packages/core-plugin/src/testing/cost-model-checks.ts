import type { CostModel } from "../contract/cost-model.js";
import { type Check, type Setting, demand, listChecks } from "./check.js";

/** The contract's rules for a cost model. */
export function costModelChecks(model: CostModel, setting: Setting = {}): Check[] {
  return listChecks({ "is a model": () => demand(model && setting, "The factory gave nothing.") });
}
