import { fromColumns, toRows } from "@tailfolio/core-linalg";
import { InputError, type Registry, type Returns, sliceReturns, suggest } from "@tailfolio/core-plugin";
import { correlationOf, covariance, kurtosis, mean, skewness } from "@tailfolio/core-stats";
import { finiteOrNull } from "../accounting/metrics.js";
import { spreadOf } from "../comparison/repeats.js";
import { FIGURES } from "../result/evaluation.js";
import type {
  Evaluation,
  Figure,
  Performance,
  PeriodFigures,
  StrategyEvaluation,
  StudyResult,
} from "../result/index.js";
import { type ModelChoices, type Models, resolveModels } from "../study/models.js";
import { refuseUnknownKeys } from "../study/settings.js";
import { hindsightReturn } from "./hindsight.js";
import { DUST, figuresByPeriod, listHoldingPeriods } from "./holding-periods.js";
import { rankSumTest } from "./rank-sum.js";

export interface EvaluationOptions {
  /** The weight above which a holding counts as material. Default 0.03. */
  readonly threshold?: number;
  /** Assets by group, to count material holdings in each. */
  readonly groups?: Readonly<Record<string, readonly string[]>>;
  /** The worst periods are those in which this strategy did worst when fitted on the period itself. By default, those of the benchmark. */
  readonly hindsight?: ModelChoices;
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
  if (options.hindsight && !options.hindsight.objective)
    throw new InputError("The evaluation's hindsight needs an objective.");
  const models = options.hindsight && (resolveModels(options.hindsight, registry) as Models);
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
