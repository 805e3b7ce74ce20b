import type { Result } from "../results.js";
import { evaluationTables } from "../tables/evaluation.js";
import * as study from "../tables/study.js";
import { formatFit, formatOptimize, formatRisk } from "./one-window.js";
import { paragraphs } from "./text.js";

/** A result as plain-text tables, without its notes. */
export function formatResult(result: Result): string {
  switch (result.command) {
    case "fit":
      return formatFit(result);
    case "risk":
      return formatRisk(result);
    case "optimize":
      return formatOptimize(result);
    case "backtest": {
      const { strategies, benchmark, comparison, evaluation, repeats } = result;
      return paragraphs(
        study.describeStudy(result),
        study.metricsTable([...strategies, benchmark]),
        study.repeatsTable(repeats),
        study.strategyCoverageTable(strategies),
        ...(evaluation ? evaluationTables(evaluation) : []),
        ...(comparison ? [study.skillTable(comparison), study.describeSearch(comparison), comparison.verdict] : []),
      );
    }
  }
}
