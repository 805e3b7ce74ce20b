import type { Vector } from "@tailfolio/core-linalg";
import type { Constraints } from "./constraints.js";
import type { DecisionContext } from "./context.js";
import type { Forecast } from "./forecast.js";

export interface Objective {
  /** Poses the most structured problem that the forecast's views allow. */
  pose(forecast: Forecast, constraints: Constraints, context: DecisionContext): Problem;
}

/** Every problem can be scored at a point, so a black-box solver takes them all. */
export interface BlackBoxProblem {
  readonly kind: "black-box";
  readonly forecast: Forecast;
  readonly constraints: Constraints;
  loss(weights: Vector): number;
}

export type Problem = BlackBoxProblem;

export interface Solver {
  accepts(problem: Problem): boolean;
  solve(problem: Problem, context: DecisionContext): Solution | Promise<Solution>;
}

export interface Solution {
  readonly weights: Vector;
  /** `no-trade` holds cash only. */
  readonly status?: "ok" | "no-trade";
}
