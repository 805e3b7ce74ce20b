import { deriveSeed, seededRandom } from "@tailfolio/core-stats";
import { finiteOrNull } from "../accounting/metrics.js";
import type { Comparison, Interval } from "../result/index.js";
import { BlockBootstrap } from "./block-bootstrap.js";
import { deflatedSharpeRatios } from "./deflated-sharpe.js";
import { MIN_PERIODS, type ReferenceForecasts, rankForecasts } from "./forecast-losses.js";
import { overfittingProbability } from "./overfitting.js";
import {
  type StudentisedEstimate,
  blockMoments,
  interval,
  stepDownPValues,
  studentisedSharpe,
} from "./sharpe-bootstrap.js";
import { alwaysFailed, describeFailures, describeRuin, isRuined, verdictOn } from "./verdict.js";

const CONFIDENCE = 0.95;
/** A Sharpe ratio that differs from the benchmark's by less than this, a period, is the benchmark's own, rounded differently. */
const ROUNDING = 1e-9;

interface Series {
  readonly name: string;
  readonly returns: readonly number[];
  readonly rebalances?: readonly { readonly status: string }[];
}

export interface Contest {
  readonly strategies: readonly Series[];
  readonly benchmark: Series;
  readonly riskFree: readonly number[];
  readonly periodsPerYear: number;
  readonly forecasts: readonly ReferenceForecasts[];
}

/** Asks how much of the strategies' ranking could be luck. */
export function compare(
  contest: Contest,
  { seed, alpha, horizon }: { seed: number; alpha: number; horizon?: number },
): Comparison {
  const { strategies, benchmark, riskFree, periodsPerYear } = contest;
  const random = seededRandom(deriveSeed(seed, "comparison"));
  const confidenceSets = rankForecasts(contest.forecasts, alpha, random, horizon);
  const ruin = describeFailures(strategies) + describeRuin([...strategies, benchmark]);
  const isEmpty = strategies.length > 0 && strategies.every(alwaysFailed);
  if (isEmpty || riskFree.length < MIN_PERIODS) {
    const verdict = isEmpty
      ? `${ruin}So there is nothing to compare with ${benchmark.name}. The notes give the cause.`
      : `${ruin}With ${riskFree.length} periods held, fewer than ${MIN_PERIODS}, nothing can be told from luck.`;
    return { verdict, strategies: [], benchmarkSharpe: null, overfittingProbability: null, confidenceSets };
  }
  const excess = ({ returns }: Series): Float64Array =>
    Float64Array.from(returns).map((value, t) => value - riskFree[t]);
  const trials = strategies.map(excess);
  const bootstrap = new BlockBootstrap(riskFree.length, random);
  const reference = blockMoments(excess(benchmark), bootstrap);
  const estimates = trials.map((series) => {
    const moments = blockMoments(series, bootstrap);
    return { own: studentisedSharpe(bootstrap, moments), difference: studentisedSharpe(bootstrap, moments, reference) };
  });
  // A mean return hides a total loss, so a Sharpe ratio says nothing of a series that ends in one.
  const tested = estimates.filter(
    ({ own, difference }, k) =>
      own.standardError > 0 && difference.standardError > ROUNDING && !isRuined(strategies[k]) && !isRuined(benchmark),
  );
  const stepDown = stepDownPValues(tested.map(({ difference }) => difference));
  const pValues = new Map(tested.map((estimate, k) => [estimate, stepDown[k]]));
  const deflated = deflatedSharpeRatios(trials);
  // The bootstrap divides a variance by T, and the metrics by T - 1.
  const annualFactor = Math.sqrt(periodsPerYear * (1 - 1 / riskFree.length));
  const annualised = (sharpe: StudentisedEstimate): Interval | null => {
    const [estimate, low, high] = [sharpe.estimate, ...interval(sharpe, CONFIDENCE)].map(
      (value) => value * annualFactor,
    );
    return sharpe.standardError > ROUNDING ? { estimate, low, high } : null;
  };
  const compared = estimates.map((estimate, k) => ({
    name: strategies[k].name,
    sharpe: isRuined(strategies[k]) ? null : annualised(estimate.own),
    difference: pValues.has(estimate) ? annualised(estimate.difference) : null,
    pValue: pValues.get(estimate) ?? null,
    deflatedSharpe: isRuined(strategies[k]) ? null : finiteOrNull(deflated[k]),
  }));
  return {
    verdict:
      ruin +
      (isRuined(benchmark)
        ? "There is no benchmark left to test against."
        : verdictOn(compared, benchmark.name, ruin !== "")),
    strategies: compared,
    benchmarkSharpe: annualised(studentisedSharpe(bootstrap, reference)),
    overfittingProbability: overfittingProbability(trials),
    confidenceSets,
  };
}
