import type { Coverage } from "@tailfolio/backtest";
import type { DeskRecord } from "@tailfolio/core-plugin/engine";
import type { FitResult, OptimizeResult, RiskResult } from "../results.js";
import { coverageTable } from "../tables/coverage.js";
import { deskRecordTable, describeDeskRecord } from "../tables/desk-record.js";
import * as desk from "../tables/desk.js";
import { factorTable } from "../tables/factors.js";
import * as fit from "../tables/fit.js";
import { describeUnmodelled, instrumentsTable, sensitivitiesTable } from "../tables/instruments.js";
import { signalTable } from "../tables/attribution.js";
import * as portfolio from "../tables/portfolio.js";
import * as risk from "../tables/risk.js";
import { type Part, paragraphs } from "./text.js";

/** A fit with more parameters than this leaves them to the JSON and the page. */
const MAX_PARAMETERS = 24;
const MAX_POSITIONS = 30;
const MAX_CHECKS = 10;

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
  const { coverage, contributions, compliance, deskRecord, deskCoverage } = result;
  const parameters = portfolio.estimatorTable(result);
  return paragraphs(
    result.title,
    risk.describeLoss(result),
    desk.describeChange(result),
    desk.describeCompliance(result, compliance),
    [`${portfolio.basis(result)}.`, ...(contributions ? [] : [portfolio.describeWeights(result)])],
    portfolio.forecastTable(result),
    describeUnmodelled(result),
    desk.levelsTable(result),
    desk.changeTable(result),
    desk.complianceTable(result, compliance, MAX_CHECKS),
    ...desk.breakdownTables(result),
    contributions && risk.positionsTable(result, MAX_POSITIONS),
    instrumentsTable(result, MAX_POSITIONS),
    sensitivitiesTable(result),
    result.factors && factorTable(result.factors),
    portfolio.describeLeftOut(result),
    desk.describeRelative(result),
    desk.relativeTable(result, MAX_CHECKS),
    desk.describeWhatIf(result),
    desk.whatIfTable(result),
    desk.rebalanceTable(result),
    ...(deskRecord && deskCoverage ? formatDeskRecord(deskRecord, deskCoverage) : []),
    risk.stressTable(result),
    risk.describeRecord(result),
    withModel && parameters.rows.length <= MAX_PARAMETERS && parameters,
    coverage && coverageTable([{ name: `last ${coverage.periods}`, coverage }]),
  );
}

export const formatDeskRecord = (record: DeskRecord, coverage: Coverage): Part[] => [
  describeDeskRecord(record, coverage),
  deskRecordTable(coverage),
  record.reading,
];

export function formatOptimize(result: OptimizeResult, withModel: boolean): string {
  return paragraphs(
    portfolio.describeChoice(result),
    result.status === "no-trade" ? "No trade: hold cash." : portfolio.weightsTable(result, withModel),
    portfolio.describeLeftOut(result),
    portfolio.forecastTable(result),
    portfolio.describeStanding(result),
    signalTable(result.signal),
    result.frontier && portfolio.frontierTable(result.frontier, result),
    result.trades && portfolio.tradesTable(result.trades),
  );
}
