// The result of each command, as `--json` prints it. All of it is plain JSON, in decimal returns.
import type { Coverage, StudyResult } from "@tailfolio/backtest";
import type { Limits, RiskSummary, SeriesSummary } from "@tailfolio/core-plugin";

/** What the results about one window share. */
export interface WindowResult {
  readonly format: number;
  readonly notes: readonly string[];
  /** The date of the first return used. */
  readonly from: string;
  /** The date of the last return used. Forecasts are for what follows it. */
  readonly asOf: string;
  readonly observations: number;
  readonly periodsPerYear: number;
}

export interface FitResult extends WindowResult, SeriesSummary {
  readonly command: "fit";
  readonly asset: string;
  readonly model: string;
  readonly series: {
    readonly dates: readonly string[];
    readonly returns: readonly number[];
    /** The conditional standard deviation of each period. */
    readonly volatility: readonly number[];
    /** Standard normal if the model is right: sorted, they make the QQ plot. */
    readonly normalScores: readonly number[];
  };
}

export interface PortfolioResult extends WindowResult {
  readonly estimator: string;
  readonly seed: number;
  /** In periods. `forecast` covers all of it. */
  readonly horizon: number;
  readonly alpha: number;
  readonly weights: Readonly<Record<string, number>>;
  readonly cash: number;
  readonly forecast: RiskSummary;
}

export interface RiskResult extends PortfolioResult {
  readonly command: "risk";
  /** For a horizon above 1: what scaling the one-period figures would have given. */
  readonly squareRootOfTime?: Omit<RiskSummary, "skewness" | "kurtosis">;
  /** With `--last`. */
  readonly coverage?: Coverage;
  /** The estimator's own parameters, where it has any. */
  readonly fit?: {
    readonly converged: boolean;
    readonly parameters: Readonly<Record<string, number>>;
    readonly logLikelihood?: number;
    readonly standardErrors?: Readonly<Record<string, number>>;
  };
}

export interface OptimizeResult extends PortfolioResult {
  readonly command: "optimize";
  readonly objective: string;
  readonly solver: string;
  readonly expectedReturns?: string;
  readonly limits: Limits;
  readonly status: "ok" | "no-trade";
  /** Each asset's share of the portfolio's moments; each sums to 1. A moment is absent where it is zero or infinite. */
  readonly contributions: {
    readonly variance?: Readonly<Record<string, number>>;
    readonly skewness?: Readonly<Record<string, number>>;
    readonly kurtosis?: Readonly<Record<string, number>>;
  };
  /** With `--frontier` or `--out`: the objective's optimum at rising minimum returns. */
  readonly frontier?: readonly { readonly weights: Readonly<Record<string, number>>; readonly forecast: RiskSummary }[];
  /** From the sampling solver: every candidate's mean and shortfall. */
  readonly cloud?: { readonly means: readonly number[]; readonly shortfalls: readonly number[] };
  /** With `--holdings` or `--cash`. */
  readonly trades?: {
    readonly orders: readonly {
      readonly asset: string;
      readonly price: number;
      readonly held: number;
      readonly target: number;
      readonly trade: number;
    }[];
    readonly cost: number;
    readonly cashLeft: number;
  };
}

export type Result = FitResult | RiskResult | OptimizeResult | StudyResult;
