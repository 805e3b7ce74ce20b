import { deriveSeed, seededRandom } from "@tailfolio/core-stats";
import { finiteOrNull } from "../accounting/metrics.js";
import { BlockBootstrap } from "./block-bootstrap.js";
import { deflatedSharpeRatios } from "./deflated-sharpe.js";
import { type ConfidenceSets, MIN_PERIODS, type ReferenceForecasts, rankForecasts } from "./forecast-losses.js";
import { overfittingProbability } from "./overfitting.js";
import {
  type StudentisedEstimate,
  blockMoments,
  interval,
  stepDownPValues,
  studentisedSharpe,
} from "./sharpe-bootstrap.js";

const CONFIDENCE = 0.95;
/** A Sharpe ratio that differs from the benchmark's by less than this, a period, is the benchmark's own, rounded differently. */
const ROUNDING = 1e-9;

/** An annualised Sharpe ratio, or a difference of two, with its 95% interval. */
export interface Interval {
  readonly estimate: number;
  readonly low: number;
  readonly high: number;
}

export interface StrategyComparison {
  readonly name: string;
  readonly sharpe: Interval | null;
  /** Its Sharpe ratio less that of 1/N. The interval takes no account of the other strategies. */
  readonly difference: Interval | null;
  /** For the hypothesis that it is no better than 1/N, allowing for all the strategies tried. */
  readonly pValue: number | null;
  readonly deflatedSharpe: number | null;
}

export interface Comparison {
  /** One plain sentence on whether anything beat 1/N beyond luck. */
  readonly verdict: string;
  /** Empty if the history is too short to test. */
  readonly strategies: readonly StrategyComparison[];
  readonly benchmarkSharpe: Interval | null;
  readonly overfittingProbability: number | null;
  /** Each is empty unless two or more estimators forecast. */
  readonly confidenceSets: ConfidenceSets;
}

interface Series {
  readonly name: string;
  readonly returns: readonly number[];
}

export interface Contest {
  readonly strategies: readonly Series[];
  readonly benchmark: Series;
  readonly riskFree: readonly number[];
  readonly periodsPerYear: number;
  readonly forecasts: readonly ReferenceForecasts[];
}

/** Asks how much of the strategies' ranking could be luck. */
export function compare(contest: Contest, { seed, alpha }: { seed: number; alpha: number }): Comparison {
  const { strategies, benchmark, riskFree, periodsPerYear } = contest;
  const random = seededRandom(deriveSeed(seed, "comparison"));
  const confidenceSets = rankForecasts(contest.forecasts, alpha, random);
  if (riskFree.length < MIN_PERIODS) {
    const verdict = `With ${riskFree.length} periods held, fewer than ${MIN_PERIODS}, nothing can be told from luck.`;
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
  const tested = estimates.filter(
    ({ own, difference }) => own.standardError > 0 && difference.standardError > ROUNDING,
  );
  const pValues = stepDownPValues(tested.map(({ difference }) => difference));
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
    sharpe: annualised(estimate.own),
    difference: tested.includes(estimate) ? annualised(estimate.difference) : null,
    pValue: pValues[tested.indexOf(estimate)] ?? null,
    deflatedSharpe: finiteOrNull(deflated[k]),
  }));
  return {
    verdict: verdictOn(compared),
    strategies: compared,
    benchmarkSharpe: annualised(studentisedSharpe(bootstrap, reference)),
    overfittingProbability: overfittingProbability(trials),
    confidenceSets,
  };
}

function verdictOn(compared: readonly StrategyComparison[]): string {
  const ranked = compared
    .flatMap(({ name, pValue, difference }) =>
      pValue !== null && difference && difference.estimate > 0 ? [{ name, pValue, lead: difference.estimate }] : [],
    )
    .sort((a, b) => a.pValue - b.pValue || b.lead - a.lead);
  if (ranked.length === 0) return "No strategy beat 1/N: none had a higher Sharpe ratio.";
  const [{ name, pValue, lead }] = ranked;
  const search = compared.length > 1 ? `, allowing for the ${compared.length} tried` : "";
  const evidence = `a Sharpe ratio ${lead.toFixed(2)} higher (p = ${pValue.toFixed(3)}${search})`;
  const winners = ranked.filter((strategy) => strategy.pValue <= 0.05).length;
  if (winners === 0) return `No strategy beat 1/N beyond luck: the nearest, ${name}, had ${evidence}.`;
  return winners === 1
    ? `${name} beat 1/N beyond luck, with ${evidence}.`
    : `${winners} strategies beat 1/N beyond luck, most clearly ${name}, with ${evidence}.`;
}
