import type { RiskMeasure } from "../contract/risk-measure.js";
import { type Check, type Setting, demand, listChecks } from "./check.js";

/** The contract's rules for a risk measure. */
export function riskMeasureChecks(model: RiskMeasure, setting: Setting = {}): Check[] {
  return listChecks({ "is a model": () => demand(model && setting, "The factory gave nothing.") });
}
