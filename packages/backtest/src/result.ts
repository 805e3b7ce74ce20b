// What a backtest gives. All of it is plain JSON: a figure that does not exist is null, never NaN.
import type { Limits } from "@tailfolio/core-plugin";
import type { Comparison } from "./comparison/compare.js";
import type { Evaluation } from "./evaluation/evaluate.js";
import type { Metrics } from "./accounting/metrics.js";
import type { Settings } from "./study/settings.js";
import type { Coverage } from "./var-tests/coverage.js";

export const RESULT_FORMAT = 1;

export interface StudyResult {
  readonly format: number;
  readonly command: "backtest";
  readonly notes: readonly string[];
  readonly assets: readonly string[];
  readonly periodsPerYear: number;
  /** The risk-free return of each period held. */
  readonly riskFree: readonly number[];
  readonly strategies: readonly StrategyResult[];
  /** Equal weights over the same assets, dates and costs. */
  readonly benchmark: Performance;
  /** Assets that some windows could not use. */
  readonly leftOut: readonly Absence[];
  /** The spread of each metric, for each strategy that ran under several seeds. */
  readonly repeats: readonly Repeat[];
  readonly comparison?: Comparison;
  readonly evaluation?: Evaluation;
  readonly provenance: Provenance;
}

export interface Performance {
  readonly name: string;
  /** The date on which each period held ends. */
  readonly dates: readonly string[];
  /** Simple returns after costs. */
  readonly returns: readonly number[];
  readonly rebalances: readonly Rebalance[];
  /** Holdings whose returns stopped. Each was sold at its last price. */
  readonly forcedSales: readonly ForcedSale[];
  readonly metrics: Metrics;
}

export interface StrategyResult extends Performance, StrategyDescription {
  readonly notes: readonly string[];
  readonly fallbacks: number;
  readonly risk?: RiskRecord;
}

/** A strategy's models, each as the text that the command line takes. */
export interface StrategyDescription {
  readonly name: string;
  readonly estimator: string;
  readonly objective: string;
  readonly solver?: string;
  readonly expectedReturns?: string;
  readonly limits: Limits;
  readonly seed: number;
  /** The name shared by the runs of one strategy under several seeds. */
  readonly repeatOf?: string;
}

export interface Rebalance {
  /** The last date that the decision saw. The trade is at that date's close. */
  readonly date: string;
  /** The index, in `dates` and `returns`, of the first period held. */
  readonly period: number;
  /** For every asset. After a fallback, the drifted weights that were kept. */
  readonly weights: Readonly<Record<string, number>>;
  readonly cash: number;
  /** The sum of the absolute changes in weight. */
  readonly turnover: number;
  readonly status: "ok" | "no-trade" | "fallback";
  readonly reason?: string;
}

export interface ForcedSale {
  readonly asset: string;
  readonly date: string;
  readonly weight: number;
}

export interface Absence {
  readonly asset: string;
  readonly reason: "incomplete history" | "constant" | "total loss";
  readonly rebalances: number;
  readonly first: string;
  readonly last: string;
}

/** Each period's forecast for the portfolio held. Null where there was none, as when holding only cash. */
export interface RiskRecord {
  readonly alpha: number;
  readonly valueAtRisk: readonly (number | null)[];
  readonly expectedShortfall: readonly (number | null)[];
  readonly volatility: readonly (number | null)[];
  /** What was forecast: the return before costs, in the kind of returns that the models saw. VaR failed where this is below minus VaR. */
  readonly realised: readonly (number | null)[];
  readonly coverage: Coverage | null;
}

export interface Repeat {
  readonly name: string;
  readonly seeds: readonly number[];
  readonly metrics: Readonly<Record<string, Spread | null>>;
}

export interface Spread {
  readonly mean: number;
  readonly standardDeviation: number;
  readonly min: number;
  readonly max: number;
}

/** What it takes to get this result again. */
export interface Provenance {
  readonly study: Settings & {
    readonly riskFree: number | "series";
    readonly strategies: readonly StrategyDescription[];
  };
  /** Of the runner and of each plugin. */
  readonly versions: Readonly<Record<string, string>>;
  readonly data: {
    /** SHA-256 over the assets, dates, returns and risk-free rates. */
    readonly hash: string;
    readonly first: string;
    readonly last: string;
    readonly kind: "simple" | "log";
  };
}
