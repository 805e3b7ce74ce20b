import { type Finding, noteTo, said } from "@tailfolio/core-plugin";
import { errorOfKind } from "@tailfolio/core-plugin/engine";
import { Attributor, attributionTerms } from "./accounting/attribution.js";
import { keepBenchmark, ordersOf } from "./accounting/benchmark.js";
import { type LedgerTerms, type Order, delayed, keepLedger } from "./accounting/ledger.js";
import { pluginMetrics } from "./accounting/metrics.js";
import type { Block, Decision } from "./blocks/job.js";
import { compare } from "./comparison/compare.js";
import { summariseRepeats } from "./comparison/repeats.js";
import { correlationsOfHoldings } from "./correlations.js";
import { Tariff } from "./costs/tariff.js";
import { describeAbsences, describeNeutrals, describeStrategy, gatherFindings } from "./notes.js";
import {
  type Performance,
  type Provenance,
  RESULT_FORMAT,
  type StrategyResult,
  type StudyResult,
} from "./result/index.js";
import { rebalanceMaker } from "./result/packed-weights.js";
import { signalRecord } from "./signals/information.js";
import type { Prepared } from "./study/prepare.js";
import { needsPacking } from "./study/size.js";
import { surveyWindows } from "./universe.js";
import type { Selector } from "./validation/select.js";
import { recordOf } from "./var-tests/coverage.js";

/** By group, in order. */
type Blocks = readonly (readonly Block[])[];

/** What does not wait for the models. */
export interface Books {
  readonly benchmark: Performance;
  readonly terms: LedgerTerms;
  readonly findings: readonly Finding[];
}

/** Keeps the benchmark's ledger before any fit, so that a cost model that cannot price a trade fails at once. */
export function openBooks(prepared: Prepared): Books {
  const { market, plan, registry } = prepared;
  const [first] = plan.schedule;
  const findings = [...prepared.findings];
  const terms = {
    market,
    first,
    dates: market.returns.dates.slice(first),
    tariff: new Tariff(prepared.costs.all, market.returns),
    band: plan.settings.band,
    metrics: pluginMetrics(registry),
    rebalanceOf: rebalanceMaker(market.returns.assets, needsPacking(prepared.size)),
  };
  const shared = attributionTerms(market, plan.labels);
  const attributor = new Attributor(market, shared);
  const benchmark = keepBenchmark(prepared, terms, noteTo(findings), attributor);
  const attribution = { ...shared, benchmark: attributor.periods.length > 0 ? attributor.periods : undefined };
  return { benchmark, terms: { ...terms, attribution, benchmark: Float64Array.from(benchmark.returns) }, findings };
}

/** Joins the blocks into one result. */
export function assemble(
  prepared: Prepared,
  { benchmark, terms, findings }: Books,
  blocks: Blocks,
  provenance: Provenance,
  additions: readonly (Selector | undefined)[],
): StudyResult {
  const { market, plan, runs, universe } = prepared;
  const { schedule, settings } = plan;
  const { assets, periodsPerYear } = market.returns;
  refuseTotalFailure(blocks.flat());
  const survey = surveyWindows(market.returns, universe, settings, plan.groups.length > 0 ? schedule : []);
  const strategies = joinStrategies(prepared, blocks, terms, survey.leftOutAt);
  strategies.push(...additions.flatMap((add) => add?.(strategies, terms) ?? []));
  const later = prepared.benchmark.kind === "equal" ? describeNeutrals(strategies) : [];
  const signal = signalRecord(market.returns, noteTo(later));
  const riskFree = Array.from(market.riskFree.subarray(schedule[0]));
  const forecasts = plan.groups.flatMap(({ reference, members }, group) => {
    const { estimator } = runs[members[0].run].description;
    return reference ? { estimator, points: blocks[group].flatMap((block) => block.reference) } : [];
  });
  return {
    format: RESULT_FORMAT,
    command: "backtest",
    ...said([...findings, ...describeAbsences(survey, schedule.length), ...gatherFindings(strategies), ...later]),
    assets,
    periodsPerYear,
    riskFree,
    strategies,
    benchmark,
    leftOut: survey.absences,
    repeats: summariseRepeats(strategies),
    correlations: correlationsOfHoldings(market.returns, schedule[0], strategies),
    ...(signal && { signal }),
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
  const first = blocks[0]?.strategies.flatMap(({ decisions }) => decisions.slice(0, 1))[0];
  if (
    first?.status === "fallback" &&
    blocks.every((block) => block.strategies.every(({ decisions }) => decisions.every(faulty)))
  )
    throw errorOfKind(first.kind, `Every window failed. ${first.reason}`, first.about);
}

function joinStrategies(
  { plan, runs, given, market }: Prepared,
  blocks: Blocks,
  terms: LedgerTerms,
  leftOutAt: readonly (readonly string[])[],
): StrategyResult[] {
  const { schedule, settings } = plan;
  const places = new Map(plan.groups.flatMap(({ members }, group) => members.map(({ run }, k) => [run, { group, k }])));
  const remarks = leftOutAt.map((leftOut) => (leftOut.length > 0 ? { leftOut } : undefined));
  return runs.map(({ description }, run) => {
    const place = places.get(run);
    const own = place ? blocks[place.group] : [];
    const parts = own.map((block) => block.strategies[place?.k ?? 0]);
    const { targets, findings = [] } = given[run] ?? {};
    const decisions = parts.flatMap((part) => part.decisions);
    const orders = targets
      ? ordersOf(targets)
      : decisions.map((decision, k): Order => ({
          row: schedule[k],
          decided: schedule[k],
          decision,
          remarks: remarks[k],
        }));
    const performance = keepLedger(description.name, delayed(orders, settings.delay ?? 0, market), terms);
    const ruin = performance.returns.indexOf(-1);
    const points = parts.flatMap((part) => part.risk).map((point, t) => (ruin >= 0 && t > ruin ? null : point));
    const counts = [...own, ...parts].flatMap((part) => part.notes);
    return {
      ...description,
      ...performance,
      fallbacks: performance.rebalances.filter(({ status }) => status === "fallback").length,
      ...said([...findings, ...describeStrategy(performance, counts, schedule.length)]),
      ...(place && settings.varForecasts && { risk: recordOf(points, { ...settings, seed: description.seed }) }),
    };
  });
}
