import { type Registry, errorOfKind } from "@tailfolio/core-plugin";
import { type LedgerTerms, keepLedger } from "./accounting/ledger.js";
import type { Block, Decision, RiskPoint } from "./blocks/job.js";
import type { Plan } from "./blocks/plan.js";
import { compare } from "./comparison/compare.js";
import { summariseRepeats } from "./comparison/repeats.js";
import { describeAbsences, describeStrategy, gatherNotes } from "./notes.js";
import { type Provenance, RESULT_FORMAT, type RiskRecord, type StrategyResult, type StudyResult } from "./result.js";
import type { Market } from "./study/market.js";
import type { Run } from "./study/strategies.js";
import { type Universe, listAbsences, windowStart } from "./universe.js";
import { testCoverage } from "./var-tests/coverage.js";

interface Finished {
  readonly market: Market;
  readonly plan: Plan;
  readonly runs: readonly Run[];
  /** By group, in order. */
  readonly blocks: readonly (readonly Block[])[];
  readonly universe: Universe;
  readonly registry: Registry;
  readonly provenance: Provenance;
}

/** Joins the blocks into one result. */
export function assemble(finished: Finished): StudyResult {
  const { market, plan, runs, blocks, universe, registry, provenance } = finished;
  const { schedule, settings } = plan;
  const { assets, periodsPerYear } = market.returns;
  refuseTotalFailure(blocks.flat());
  const metrics = new Map(registry.definitions("metrics").map((definition) => [definition.name, definition()]));
  const terms = { market, schedule, cost: settings.cost, metrics };
  const strategies = joinStrategies(finished, terms);
  const benchmark = keepLedger("1/N", equalWeights(finished), terms);
  const riskFree = Array.from(market.riskFree.subarray(schedule[0]));
  const leftOut = listAbsences(market.returns, universe, settings, schedule);
  const forecasts = plan.groups.flatMap(({ reference, members }, group) =>
    reference
      ? [
          {
            estimator: runs[members[0].run].description.estimator,
            points: blocks[group].flatMap((block) => block.reference),
          },
        ]
      : [],
  );
  return {
    format: RESULT_FORMAT,
    command: "backtest",
    notes: [...describeAbsences(leftOut, schedule.length), ...gatherNotes(strategies)],
    assets,
    periodsPerYear,
    riskFree,
    strategies,
    benchmark,
    leftOut,
    repeats: summariseRepeats(strategies),
    ...(settings.compare && {
      comparison: compare({ strategies, benchmark, riskFree, periodsPerYear, forecasts }, settings),
    }),
    provenance,
  };
}

/** When no window of any strategy could be used as given, the study itself is at fault, and a result would hide that. */
function refuseTotalFailure(blocks: readonly Block[]): void {
  const faulty = (decision: Decision): boolean =>
    decision.status === "fallback" && (decision.kind === "input" || decision.kind === "plugin");
  const [first] = blocks[0].strategies[0].decisions;
  if (
    first.status !== "fallback" ||
    !blocks.every((block) => block.strategies.every(({ decisions }) => decisions.every(faulty)))
  )
    return;
  throw errorOfKind(first.kind, `Every window failed. ${first.reason}`);
}

function joinStrategies({ plan, runs, blocks }: Finished, terms: LedgerTerms): StrategyResult[] {
  const { alpha, varForecasts } = plan.settings;
  const strategies: StrategyResult[] = [];
  plan.groups.forEach(({ members, seed }, group) => {
    members.forEach(({ run }, k) => {
      const parts = blocks[group].map((block) => block.strategies[k]);
      const { description } = runs[run];
      const performance = keepLedger(
        description.name,
        parts.flatMap((part) => part.decisions),
        terms,
      );
      const ruin = performance.returns.indexOf(-1);
      const points = parts.flatMap((part) => part.risk).map((point, t) => (ruin >= 0 && t > ruin ? null : point));
      strategies[run] = {
        ...description,
        ...performance,
        fallbacks: performance.rebalances.filter(({ status }) => status === "fallback").length,
        notes: describeStrategy(
          performance,
          [...blocks[group], ...parts].flatMap((part) => part.notes),
        ),
        ...(varForecasts && { risk: riskRecord(points, alpha, seed) }),
      };
    });
  });
  return strategies;
}

function riskRecord(points: readonly RiskPoint[], alpha: number, seed: number): RiskRecord {
  const [valueAtRisk, expectedShortfall, volatility, realised] = [0, 1, 2, 3].map((k) =>
    points.map((point) => point?.[k] ?? null),
  );
  const series = { valueAtRisk, expectedShortfall, volatility, realised };
  return { alpha, ...series, coverage: points.some(Boolean) ? testCoverage(series, alpha, seed) : null };
}

function equalWeights({ market, plan, universe }: Finished): Decision[] {
  return plan.schedule.map((end) => {
    const columns = universe.columns(windowStart(plan.settings, end), end);
    const weights = market.returns.assets.map(() => 0);
    for (const column of columns) weights[column] = 1 / columns.length;
    return { status: columns.length > 0 ? "ok" : "no-trade", weights };
  });
}
