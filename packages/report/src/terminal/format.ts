import type { StudyResult } from "@tailfolio/backtest";
import type { AnyResult } from "../results.js";
import { groupTables, signalTable } from "../tables/attribution.js";
import { evaluationTables } from "../tables/evaluation.js";
import * as study from "../tables/study.js";
import { crossValidationTable, selectionTable } from "../tables/validation.js";
import { formatDeskRecord, formatFit, formatOptimize, formatRisk } from "./one-window.js";
import { paragraphs } from "./text.js";

/**
 * A result as plain-text tables, without its notes.
 * @param options.model Adds what only a researcher wants: the estimator's parameters, and the shares of higher moments.
 */
export function formatResult(result: AnyResult, { model = false }: { readonly model?: boolean } = {}): string {
  switch (result.command) {
    case "fit":
      return formatFit(result);
    case "risk":
      return formatRisk(result, model);
    case "test-var":
      return paragraphs(result.title, ...formatDeskRecord(result.record, result.coverage));
    case "optimize":
      return formatOptimize(result, model);
    case "backtest":
      return formatStudy(result);
  }
}

/** For more strategies, the tables by label and factor are left to the report. */
const MOST_ATTRIBUTED = 3;

function formatStudy(result: StudyResult): string {
  const { strategies, benchmark, comparison, evaluation, crossValidation, repeats, provenance } = result;
  return paragraphs(
    [study.describeStudy(result), study.describeLeftOut(result) ?? []].flat(),
    study.metricsTable([...strategies, benchmark]),
    provenance.study.benchmark !== undefined && study.relativeTable(strategies, benchmark),
    signalTable(result.signal),
    ...(strategies.length <= MOST_ATTRIBUTED ? strategies.flatMap((each) => groupTables(each, benchmark.name)) : []),
    study.repeatsTable(repeats),
    study.strategyCoverageTable(strategies),
    selectionTable(strategies),
    crossValidation && crossValidationTable(crossValidation),
    ...(evaluation ? evaluationTables(evaluation, benchmark.name) : []),
    ...(comparison
      ? [study.skillTable(comparison, benchmark.name), study.describeSearch(comparison), comparison.verdict]
      : []),
  );
}
