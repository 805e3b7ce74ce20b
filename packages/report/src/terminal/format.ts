import type { Result } from "../results.js";
import { formatFit } from "./fit.js";
import { formatOptimize, formatRisk } from "./portfolio.js";
import { formatStudy } from "./study.js";

/** A result as plain-text tables, without its notes. */
export function formatResult(result: Result): string {
  switch (result.command) {
    case "fit":
      return formatFit(result);
    case "risk":
      return formatRisk(result);
    case "optimize":
      return formatOptimize(result);
    case "backtest":
      return formatStudy(result);
  }
}
