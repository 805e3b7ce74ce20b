import { fromColumns, toRows } from "@tailfolio/core-linalg";
import { InputError, type Registry, type Returns, sliceReturns, suggest } from "@tailfolio/core-plugin";
import { correlationOf, covariance, kurtosis, mean, skewness } from "@tailfolio/core-stats";
import { finiteOrNull } from "../accounting/metrics.js";
import { spreadOf } from "../comparison/repeats.js";
import type { Performance, Spread, StudyResult } from "../result.js";
import { type ModelChoices, resolveModels } from "../study/models.js";
import { refuseUnknownKeys } from "../study/settings.js";
import { hindsightReturn } from "./hindsight.js";
import {
  DUST,
  type HoldingPeriod,
  type PeriodFigures,
  figuresByPeriod,
  listHoldingPeriods,
} from "./holding-periods.js";
import { rankSumTest } from "./rank-sum.js";

const FIGURES = ["annualReturn", "volatility", "sharpe", "rewardToSemivariability"] as const;
export type Figure = (typeof FIGURES)[number];

export interface EvaluationOptions {
  /** The weight above which a holding counts as material. Default 0.03. */
  readonly threshold?: number;
  /** Assets by group, to count material holdings in each. */
  readonly groups?: Readonly<Record<string, readonly string[]>>;
  /** The worst periods are those in which this strategy did worst when fitted on the period itself. By default, those of 1/N. */
  readonly hindsight?: ModelChoices;
}

export interface StrategyEvaluation {
  readonly name: string;
  readonly periods: readonly PeriodFigures[];
  /** Of each figure over the holding periods. */
  readonly spread: Readonly<Record<Figure | "holdings", Spread | null>>;
  /** Numbers of assets held, averaged over the rebalances. Groups count those above the threshold. */
  readonly holdings: {
    readonly all: number;
    readonly aboveThreshold: number;
    readonly byGroup: Readonly<Record<string, number>>;
  };
  /** Of all its returns. */
  readonly moments: {
    readonly annualReturn: number;
    readonly volatility: number | null;
    readonly skewness: number | null;
    readonly kurtosis: number | null;
  };
  /** Means over the worst periods. */
  readonly worstCase: { readonly annualReturn: number; readonly semideviation: number };
}

/** Matrices run over the strategies, in order. */
export interface Evaluation {
  readonly threshold: number;
  readonly periods: readonly HoldingPeriod[];
  readonly strategies: readonly StrategyEvaluation[];
  readonly correlations: readonly (readonly number[])[];
  /** Wilcoxon p-values that two strategies' figures by holding period come from one distribution. */
  readonly rankSum: Readonly<Record<Figure, readonly (readonly number[])[]>>;
  /** The worst fifth of the holding periods, worst first, as indices into `periods`, and what ranked them. */
  readonly worstPeriods: { readonly rankedBy: "benchmark" | "hindsight"; readonly periods: readonly number[] };
}

/** Checks the options now, before a long run, and gives the function that evaluates its result. */
export function evaluator(
  assets: readonly string[],
  given: true | EvaluationOptions,
  registry: Registry,
): (result: StudyResult, returns: Returns) => Promise<Evaluation> {
  const options = given === true ? {} : given;
  refuseUnknownKeys(options, ["threshold", "groups", "hindsight"], "The evaluation");
  const { threshold = 0.03, groups = {} } = options;
  if (!(threshold >= 0 && threshold < 1))
    throw new InputError(`The evaluation's threshold cannot be ${threshold}. Give a weight from 0 to 1.`);
  checkGroups(groups, assets);
  const models = options.hindsight && resolveModels(options.hindsight, registry);
  return async (result, returns) => {
    const periods = listHoldingPeriods(result.benchmark);
    const offset = returns.dates.length - result.riskFree.length;
    const outcomes = figuresByPeriod(result.benchmark, result).map(({ annualReturn }) => annualReturn);
    // One return has no variance, so hindsight has nothing to choose by.
    const byHindsight = models && periods[0].end - periods[0].start > 1;
    for (const [k, { start, end }] of byHindsight ? periods.entries() : []) {
      const period = sliceReturns(returns, offset + start, offset + end);
      outcomes[k] =
        (models && (await hindsightReturn(period, mean(result.riskFree.slice(start, end)), models, registry))) ??
        Infinity;
    }
    const worst = periods
      .map((_, k) => k)
      .sort((a, b) => outcomes[a] - outcomes[b] || a - b)
      .slice(0, Math.ceil(periods.length / 5));
    const strategies = result.strategies.map((strategy) =>
      evaluateStrategy(strategy, result, { threshold, groups }, worst),
    );
    return {
      threshold,
      periods,
      strategies,
      correlations: toRows(
        correlationOf(covariance(fromColumns(result.strategies.map((strategy) => strategy.returns)))),
      ),
      rankSum: Object.fromEntries(FIGURES.map((figure) => [figure, rankSumMatrix(strategies, figure)])) as Record<
        Figure,
        number[][]
      >,
      worstPeriods: { rankedBy: byHindsight ? "hindsight" : "benchmark", periods: worst },
    };
  };
}

function checkGroups(groups: NonNullable<EvaluationOptions["groups"]>, assets: readonly string[]): void {
  for (const [group, members] of Object.entries(groups)) {
    if (!Array.isArray(members)) throw new InputError(`The evaluation's group "${group}" must be a list of assets.`);
    const unknown = members.find((asset) => !assets.includes(asset));
    if (unknown !== undefined)
      throw new InputError(
        `The group "${group}" names ${unknown}, which is not in the data. ${suggest(String(unknown), assets)}`,
      );
  }
}

const valuesOf = (periods: readonly PeriodFigures[], figure: keyof PeriodFigures): number[] =>
  periods.flatMap((period) => period[figure] ?? []);

function rankSumMatrix(strategies: readonly StrategyEvaluation[], figure: Figure): number[][] {
  const samples = strategies.map(({ periods }) => valuesOf(periods, figure));
  return samples.map((first) => samples.map((second) => rankSumTest(first, second).pValue));
}

function evaluateStrategy(
  strategy: Performance,
  result: StudyResult,
  options: Required<Omit<EvaluationOptions, "hindsight">>,
  worst: readonly number[],
): StrategyEvaluation {
  const { name, returns, rebalances, metrics } = strategy;
  const periods = figuresByPeriod(strategy, result);
  const count = (assets: readonly string[], above: number): number =>
    mean(rebalances.map(({ weights }) => assets.filter((asset) => Math.abs(weights[asset]) > above).length));
  const spreads = [...FIGURES, "holdings" as const].map((figure) => [figure, spreadOf(valuesOf(periods, figure))]);
  const inWorst = (figure: "annualReturn" | "semideviation"): number => mean(worst.map((k) => periods[k][figure]));
  return {
    name,
    periods,
    spread: Object.fromEntries(spreads),
    holdings: {
      all: count(result.assets, DUST),
      aboveThreshold: count(result.assets, options.threshold),
      byGroup: Object.fromEntries(
        Object.entries(options.groups).map(([group, assets]) => [group, count(assets, options.threshold)]),
      ),
    },
    moments: {
      annualReturn: metrics.annualReturn,
      volatility: metrics.volatility,
      skewness: finiteOrNull(skewness(returns)),
      kurtosis: finiteOrNull(kurtosis(returns)),
    },
    worstCase: { annualReturn: inWorst("annualReturn"), semideviation: inWorst("semideviation") },
  };
}
