import type { Matrix, Vector } from "@tailfolio/core-linalg";
import type { Distribution } from "@tailfolio/core-stats";
import type { Constraints } from "./constraint-rows.js";
import type { DecisionContext } from "./context.js";
import type { FactorView, Forecast } from "./forecast.js";
import type { ConvexGoal, PortfolioProgramme } from "./programme.js";
import type { RiskMeasure, ScenarioLosses } from "./risk-measure.js";

export interface Objective {
  /**
   * Poses the most structured problem that the forecast's views allow. Posing is cheap: whatever takes work is
   * behind a function, which only the solver that needs it calls.
   */
  pose(forecast: Forecast, constraints: Constraints, context: DecisionContext): Problem;
  /** For an objective that does not simply minimise a risk: the one that minimises its risk, to trace the frontier. */
  readonly frontier?: Objective;
  /** The risk that it looks at, whose value is reported with the weights. */
  readonly measure?: RiskMeasure;
  /** The solvers to choose among when the caller gives none. */
  solvers?(): readonly Solver[];
}

/** What an objective may add to a problem of any kind. */
export interface ProblemTraits {
  /** The least expected return over the horizon. It is not among the constraints, since a mean need not be linear. */
  readonly minMean?: number;
  /** The tail probability of the objective's risk measure, if it has one. */
  readonly tailProbability?: number;
  /** Every local optimum is global, so one start is enough. */
  readonly convex?: boolean;
  /** The same problem as a convex programme, costs included. It lets a solver meet caps on risk, and prove its answer. */
  form?(programme: PortfolioProgramme): ConvexGoal;
  /** Where a local search should begin, best first: weights, which need not be feasible, or a problem to solve for them. */
  starts?(): readonly (Vector | Problem)[];
  /** The optimum without limits or costs, where a rule gives it. If it meets the limits, no solver is needed. */
  unconstrained?(): Vector;
  /** Throws an `InfeasibleError` if the best portfolio that was found is no answer, as when it cannot beat cash. */
  verify?(weights: Vector): void;
  /** The multiple of wealth to put into the chosen portfolio, if not 1. The rest is lent or borrowed. */
  exposure?(weights: Vector): number;
}

interface ScoredProblem extends ProblemTraits {
  readonly forecast: Forecast;
  readonly constraints: Constraints;
  /** What is minimised, trading costs included. Every problem has it, so a black-box solver takes them all. */
  loss(weights: Vector): number;
  /** `loss`, given the forecast of the portfolio `weights`. Present where the loss is a function of that. */
  lossOf?(portfolio: Distribution, weights: Vector): number;
}

export interface BlackBoxProblem extends ScoredProblem {
  readonly kind: "black-box";
}

/** A loss with a gradient. It may have several local optima unless `convex` is set. */
export interface SmoothProblem extends ScoredProblem {
  readonly kind: "smooth";
  /** The loss if trading costs `cost`. Its gradient at that fixed cost is written to `gradient`, if given. */
  evaluate(weights: Vector, gradient: Vector | undefined, cost: number): number;
}

/** How the volatility s, the root of w' risk w, is weighed against the reward r, which is reward' w less costs. */
export type QuadraticGoal =
  /** Least `multiple` s - r. */
  | { readonly kind: "volatility"; readonly multiple: number }
  /** Least `riskAversion` s² / 2 - r. */
  | { readonly kind: "utility"; readonly riskAversion: number }
  /** Most r / s. */
  | { readonly kind: "ratio" }
  /** Most r with s at most `volatility`. */
  | { readonly kind: "limit"; readonly volatility: number };

export interface QuadraticProblem extends ScoredProblem {
  readonly kind: "quadratic";
  readonly goal: QuadraticGoal;
  /** Positive semidefinite. */
  risk(): Matrix;
  /** The same matrix as low rank plus diagonal. A solver that uses this never calls `risk`. */
  factors?(): Pick<FactorView, "loadings" | "covariance" | "specific">;
  /** By asset. Zero if absent. */
  reward?(): Vector;
}

/** A risk that a linear programme can minimise. Trading costs add to the loss of every scenario. */
export interface LinearProblem extends ScoredProblem {
  readonly kind: "linear";
  losses(): ScenarioLosses;
  /** The risk is the mean of this worst fraction of the losses, or without it the mean of their positive part. */
  readonly tail?: number;
  /** If given, risk over reward is minimised, among the portfolios whose reward' w less costs is positive. */
  reward?(): Vector;
}

export type Problem = QuadraticProblem | LinearProblem | SmoothProblem | BlackBoxProblem;

export interface Solver {
  accepts(problem: Problem): boolean;
  /** It meets `constraints.caps` itself, in the problems that it accepts. */
  readonly takesCaps?: boolean;
  /** Its answer to a convex problem is the optimum, so a search over holdings can prove bounds with it. */
  readonly exact?: boolean;
  /** The answer must meet the problem's constraints and its `minMean`. */
  solve(problem: Problem, context: DecisionContext): Solution | Promise<Solution>;
}

/** The forecasts of the candidates that a solver tried, for plotting. */
export interface Cloud {
  /** The tail probability of the shortfalls. */
  readonly alpha: number;
  readonly means: Vector;
  readonly shortfalls: Vector;
}

export interface Solution {
  /** They sum to the budget. Ignored under `no-trade`. */
  readonly weights: Vector;
  /** `no-trade` holds cash only. */
  readonly status?: "ok" | "no-trade";
  readonly cloud?: Cloud;
  /** Whether this answer is proved, where that differs from the solver's `exact`, as after a fallback. */
  readonly exact?: boolean;
}
