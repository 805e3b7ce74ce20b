import type { FitResult, OptimizeResult, RiskResult } from "../results.js";
import { coverageTable } from "../tables/coverage.js";
import { factorTable } from "../tables/factors.js";
import * as fit from "../tables/fit.js";
import * as portfolio from "../tables/portfolio.js";
import * as risk from "../tables/risk.js";
import { paragraphs } from "./text.js";

/** A fit with more parameters than this leaves them to the JSON and the page. */
const MAX_PARAMETERS = 24;
const MAX_POSITIONS = 30;

export function formatFit(result: FitResult): string {
  return paragraphs(
    fit.comparisonTable(result),
    fit.describeFit(result),
    fit.parameterTable(result),
    fit.describeLikelihood(result),
    fit.diagnosticsTable(result),
    fit.describeStability(result),
    fit.volatilityForecastTable(result),
  );
}

export function formatRisk(result: RiskResult, withModel: boolean): string {
  const { coverage, contributions } = result;
  const parameters = portfolio.estimatorTable(result);
  return paragraphs(
    risk.describeLoss(result),
    [`${portfolio.basis(result)}.`, ...(contributions ? [] : [portfolio.describeWeights(result)])],
    portfolio.forecastTable(result),
    contributions && risk.positionsTable(result, MAX_POSITIONS),
    result.factors && factorTable(result.factors),
    portfolio.describeLeftOut(result),
    risk.stressTable(result),
    risk.describeRecord(result),
    withModel && parameters.rows.length <= MAX_PARAMETERS && parameters,
    coverage && coverageTable([{ name: `last ${coverage.periods}`, coverage }]),
  );
}

export function formatOptimize(result: OptimizeResult, withModel: boolean): string {
  return paragraphs(
    portfolio.describeChoice(result),
    result.status === "no-trade" ? "No trade: hold cash." : portfolio.weightsTable(result, withModel),
    portfolio.describeLeftOut(result),
    portfolio.forecastTable(result),
    portfolio.describeStanding(result),
    result.frontier && portfolio.frontierTable(result.frontier, result),
    result.trades && portfolio.tradesTable(result.trades),
  );
}
