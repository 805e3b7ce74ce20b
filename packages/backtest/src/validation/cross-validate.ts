import { matrix } from "@tailfolio/core-linalg";
import {
  type Finding,
  InputError,
  type Note,
  type Returns,
  type TailfolioError,
  lazy,
  noteTo,
  selectAssets,
} from "@tailfolio/core-plugin";
import { blame, defaultSolvers, estimatorFinder, fitEstimator, forecastAt } from "@tailfolio/core-plugin/engine";
import { deriveSeed } from "@tailfolio/core-stats";
import { keepBenchmark } from "../accounting/benchmark.js";
import { type LedgerTerms, type Order, keepLedger } from "../accounting/ledger.js";
import { pluginMetrics } from "../accounting/metrics.js";
import { decide } from "../blocks/decide.js";
import type { Decision } from "../blocks/job.js";
import type { Group } from "../blocks/plan.js";
import { spreadsOf } from "../comparison/repeats.js";
import { Tariff } from "../costs/tariff.js";
import { listSome } from "../notes.js";
import type { CrossValidation } from "../result/index.js";
import { rebalanceMaker } from "../result/packed-weights.js";
import { datedInput, signalOf } from "../signals/dated-inputs.js";
import { firstIndexRow, indexOf, returnsFor } from "../study/benchmark.js";
import { decides } from "../study/models.js";
import type { Prepared } from "../study/prepare.js";
import { stepThrough } from "../study/schedule.js";
import { Universe } from "../universe.js";
import { type Stretch, combinations, countCombinations, cutFolds, pathsThrough, trainingRows } from "./splits.js";

const MAX_SPLITS = 1000;

interface CrossValidator {
  /** How many fits it makes. `onFit` is told of each. */
  readonly fits: number;
  run(
    signal: AbortSignal | undefined,
    onFit: () => void,
  ): Promise<{ crossValidation: CrossValidation; findings: Finding[] }>;
}

/**
 * Checks the settings now, before a long run. In each split, a strategy chooses once on the training rows, and holds
 * that mix through the test folds, restoring it at every step.
 */
export function crossValidator(prepared: Prepared): CrossValidator | undefined {
  const { market, plan, runs } = prepared;
  const { dates } = market.returns;
  const {
    folds: count,
    testFolds = 2,
    horizon = 1,
    purge = horizon,
    embargo = Math.round(dates.length / 100),
  } = plan.settings;
  if (count === undefined) return undefined;
  if (signalOf(market.returns) ?? datedInput(market.returns, "universe"))
    throw new InputError(
      "Cross-validation holds one portfolio through each fold, chosen from earlier and later rows alike, so it cannot follow dated forecasts or members.",
      { code: "bad-option", options: ["folds"] },
    );
  if (!runs.some(({ models }) => decides(models)))
    throw new InputError("Cross-validation needs a strategy with an objective: given weights are not fitted.", {
      options: ["folds"],
    });
  if (testFolds >= count)
    throw new InputError(`Testing on ${testFolds} of ${count} folds leaves none to train on. Test on fewer.`);
  if (countCombinations(count, testFolds) > MAX_SPLITS)
    throw new InputError(
      `${testFolds} of ${count} folds can be chosen in ${countCombinations(count, testFolds)} ways, and the limit is ${MAX_SPLITS}. Use fewer.`,
    );
  const folds = cutFolds(dates.length, count);
  const splits = combinations(count, testFolds);
  const trainingOf = (tested: readonly number[]): number[] =>
    trainingRows(
      dates.length,
      tested.map((fold) => folds[fold]),
      purge,
      embargo,
    );
  if (dates.length < 2 * count || splits.some((tested) => trainingOf(tested).length < 2))
    throw new InputError(
      `${dates.length} rows are too few for ${count} folds with that purge and embargo. Use fewer, or more data.`,
    );

  const validate: CrossValidator["run"] = async (signal, onFit) => {
    const decisions = runs.map((): Decision[] => []);
    const findings: Finding[] = [];
    const note = noteTo(findings);
    for (const [k, tested] of splits.entries()) {
      const rows = trainingOf(tested);
      const window = usableRows(market.returns, rows, note);
      for (const group of plan.groups) {
        await new Promise((resume) => setTimeout(resume));
        signal?.throwIfAborted();
        for (const [run, decision] of await chooseOn(prepared, group, window, rows, k)) decisions[run].push(decision);
        onFit();
      }
    }
    const terms = termsOf(prepared);
    const paths = pathsThrough(splits, count);
    const strategies = runs.flatMap(({ description: { name } }, run) => {
      if (decisions[run].length === 0) return [];
      const metrics = paths.map((path) => {
        const orders = folds.flatMap((fold, k) => ordersIn(fold, decisions[run][path[k]], prepared));
        return keepLedger(name, orders, terms).metrics;
      });
      const failures = decisions[run].flatMap((decision) => (decision.status === "fallback" ? decision.reason : []));
      if (failures.length > 0)
        note(`${name}: ${failures.length} of ${splits.length} splits failed in cross-validation. ${failures[0]}`, {
          code: "fallback",
        });
      return { name, fallbacks: failures.length, paths: metrics, spread: spreadsOf(metrics) };
    });
    const spans = folds.map(([start, end]) => ({ first: dates[start], last: dates[end - 1] }));
    return {
      crossValidation: { folds: spans, testFolds, purge, embargo, splits: splits.length, strategies },
      findings,
    };
  };
  return { fits: splits.length * plan.groups.length, run: validate };
}

function pickRows(returns: Returns, rows: readonly number[]): Returns {
  const { columns, data } = returns.values;
  const values = matrix(rows.length, columns);
  rows.forEach((t, k) => values.data.set(data.subarray(t * columns, (t + 1) * columns), k * columns));
  const side = Object.entries(returns.side ?? {}).map(([name, table]) => [name, pickRows(table, rows)]);
  return {
    ...returns,
    dates: rows.map((t) => returns.dates[t]),
    values,
    side: returns.side && Object.fromEntries(side),
  };
}

interface Window {
  readonly returns: Returns;
  readonly columns: readonly number[];
}

function usableRows(returns: Returns, rows: readonly number[], note: Note): Window {
  const all = pickRows(returns, rows);
  const { start, columns } = new Universe(all).frame(0, rows.length);
  const absent = returns.assets.filter((_, j) => !columns.includes(j));
  if (absent.length > 0)
    note(`Some splits of the cross-validation leave out, for want of a full history: ${listSome(absent, ", ")}.`, {
      code: "left-out",
      assets: absent,
    });
  return { returns: selectAssets(start > 0 ? pickRows(returns, rows.slice(start)) : all, columns), columns };
}

async function chooseOn(
  { market, plan, registry, benchmark }: Prepared,
  { members, seed }: Group,
  { returns: all, columns }: Window,
  rows: readonly number[],
  split: number,
): Promise<[run: number, Decision][]> {
  const { assets, periodsPerYear } = market.returns;
  const { estimator } = members[0].models;
  const returns = returnsFor(estimator, all, benchmark);
  const context = { seed: deriveSeed(seed, `split ${split}`), note: () => undefined, periodsPerYear, universe: assets };
  const forecast = lazy(() => {
    const fit = fitEstimator(estimator, returns, { ...context, find: estimatorFinder(registry) });
    return forecastAt({
      estimator,
      fit,
      window: returns,
      horizon: plan.settings.horizon,
      paths: plan.settings.paths,
      context,
    });
  });
  const desk = { market, registry, benchmark, labels: plan.labels, solvers: defaultSolvers(registry) };
  const rate = rows.reduce((total, t) => total + market.riskFree[t], 0) / rows.length;
  const fallback = ({ kind, message }: TailfolioError): Decision => ({ status: "fallback", kind, reason: message });
  const decisions: [number, Decision][] = [];
  for (const { run, models, limits } of members) {
    if (!decides(models)) continue;
    try {
      const question = { models, limits, columns, context, rate };
      const { status, weights } = await decide(desk, { ...question, forecast: forecast(), window: () => returns });
      decisions.push([run, { status, weights: Array.from(weights) }]);
    } catch (error) {
      decisions.push([run, fallback(blame(models.objective ?? (models.policy as object), error))]);
    }
  }
  return decisions;
}

/** An asset that has no price in a test fold is not bought there. */
function ordersIn([start, end]: Stretch, decision: Decision, { market, plan }: Prepared): Order[] {
  const { dates, values } = market.returns;
  return stepThrough(dates, plan.settings.step, start, end).map((row) => {
    if (decision.status === "fallback") return { row, decision };
    const weights = decision.weights.map((weight, j) =>
      Number.isNaN(values.data[row * values.columns + j]) ? 0 : weight,
    );
    return { row, decision: { ...decision, weights } };
  });
}

/** Paths start at the first row, so the benchmark is held again from there. One that starts later gives no figures. */
function termsOf(prepared: Prepared): LedgerTerms {
  const { market, plan, registry, costs, benchmark } = prepared;
  const { assets, dates } = market.returns;
  const terms = {
    ...{ market, first: 0, dates, band: plan.settings.band, metrics: pluginMetrics(registry) },
    tariff: new Tariff(costs.all, market.returns),
    rebalanceOf: rebalanceMaker(assets, true),
  };
  const index = indexOf(benchmark, market.returns);
  if (index && firstIndexRow(index) > 0) return { ...terms, benchmark: dates.map(() => NaN) };
  const whole = {
    settings: { ...plan.settings, delay: 0 },
    schedule: stepThrough(dates, plan.settings.step, 0),
    groups: [],
  };
  return { ...terms, benchmark: keepBenchmark({ ...prepared, plan: whole }, terms, () => undefined).returns };
}
