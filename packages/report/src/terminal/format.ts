import type { Result } from "../results.js";
import { coverageTable } from "../tables/coverage.js";
import { evaluationTables } from "../tables/evaluation.js";
import * as fit from "../tables/fit.js";
import * as portfolio from "../tables/portfolio.js";
import * as study from "../tables/study.js";
import { paragraphs } from "./text.js";

/** A fit with more parameters than this leaves them to the JSON and the page. */
const MAX_PARAMETERS = 24;

/** A result as plain-text tables, without its notes. */
export function formatResult(result: Result): string {
  switch (result.command) {
    case "fit":
      return paragraphs(
        fit.describeFit(result),
        fit.parameterTable(result),
        fit.describeLikelihood(result),
        fit.diagnosticsTable(result),
        fit.volatilityForecastTable(result),
      );
    case "risk": {
      const { coverage } = result;
      const parameters = portfolio.estimatorTable(result);
      return paragraphs(
        [`${portfolio.basis(result)}.`, portfolio.describeWeights(result)],
        portfolio.forecastTable(result),
        parameters.rows.length <= MAX_PARAMETERS && parameters,
        coverage && coverageTable([{ name: `last ${coverage.periods}`, coverage }]),
      );
    }
    case "optimize":
      return paragraphs(
        portfolio.describeChoice(result),
        result.status === "no-trade" ? "No trade: hold cash." : portfolio.weightsTable(result),
        portfolio.forecastTable(result),
        result.frontier && portfolio.frontierTable(result.frontier),
        result.trades && portfolio.tradesTable(result.trades),
      );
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
