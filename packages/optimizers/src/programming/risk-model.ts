import {
  type Vector,
  diagonal,
  dot,
  filled,
  multiply,
  multiplyTransposedVector,
  row,
  symmetricRoot,
} from "@tailfolio/core-linalg";
import {
  type Constraints,
  InfeasibleError,
  type Polytope,
  type QuadraticProblem,
  byVariable,
  isFeasible,
  lowestVertex,
  pointAt,
  projectOnBounds,
} from "@tailfolio/core-plugin";
import { minimiseLowRank } from "./low-rank.js";
import { minimiseByPivoting } from "./pivoting.js";
import { MANY_FREE, minimiseQuadratic } from "./working-set.js";

/** A quadratic problem's risk, as a matrix or as factors. */
export interface RiskModel {
  readonly variances: Vector;
  varianceOf(weights: Vector): number;
  /** The point of the polytope with the least variance / 2 + slopes' x. */
  minimise(slopes: Vector): Vector;
}

/** An asset whose own variance is a smaller share of its whole than this is all factor, and has no closed form. */
const LEAST_SPECIFIC = 1e-6;

/** In a first guess, the caps of the assets held add up to this many budgets. */
const ROOM = 3;

export function vertexOf(polytope: Polytope, slopes: Vector): Vector {
  const found = lowestVertex(polytope, slopes);
  if (!found)
    throw new InfeasibleError("No portfolio meets the limits. Loosen them.", {
      code: "conflicting-limits",
      options: ["limits"],
    });
  return found;
}

/** With factors, the full matrix is laid out only if their method fails. */
export function riskModelOf(
  problem: QuadraticProblem,
  constraints: Constraints,
  polytope: Polytope,
  start?: Vector,
): RiskModel {
  const view = problem.factors?.();
  if (!view) return denseModel(problem, constraints, polytope, start);
  const { specific } = view;
  const loadings = view.loadings.columns > 0 ? multiply(view.loadings, symmetricRoot(view.covariance)) : view.loadings;
  const variances = specific.map((own, i) => own + dot(row(loadings, i), row(loadings, i)));
  if (!specific.every((own, i) => own > LEAST_SPECIFIC * variances[i]))
    return denseModel(problem, constraints, polytope, start);
  let dense: RiskModel | undefined;
  return {
    variances,
    varianceOf(weights) {
      const exposures = multiplyTransposedVector(loadings, weights);
      return weights.reduce((total, weight, i) => total + specific[i] * weight * weight, dot(exposures, exposures));
    },
    minimise: (slopes) =>
      minimiseLowRank(polytope, { loadings, specific }, slopes) ??
      (dense ??= denseModel(problem, constraints, polytope, start)).minimise(slopes),
  };
}

/** Each solve starts from the last. */
function denseModel(
  problem: QuadraticProblem,
  constraints: Constraints,
  polytope: Polytope,
  start?: Vector,
): RiskModel {
  const risk = problem.risk();
  const variances = diagonal(risk);
  const n = risk.rows;
  const first = (slopes: Vector): Vector => {
    if (start?.length === n && isFeasible(constraints, start))
      return minimiseQuadratic(polytope, risk, slopes, pointAt(polytope, start));
    const guess = n > MANY_FREE && pointAt(polytope, spreadOverSafest(constraints, variances));
    return (
      (guess && minimiseByPivoting(polytope, risk, slopes, guess)) ||
      minimiseQuadratic(polytope, risk, slopes, vertexOf(polytope, byVariable(polytope, variances)))
    );
  };
  let point: Vector | undefined;
  return {
    variances,
    varianceOf: (weights) => Math.max(dot(weights, multiplyTransposedVector(risk, weights)), 0),
    minimise: (slopes) => (point = point ? minimiseQuadratic(polytope, risk, slopes, point) : first(slopes)),
  };
}

/** Even weights on the safest assets, with enough of them to stay well under the caps. With short sales, on all. */
function spreadOverSafest(constraints: Constraints, variances: Vector): Vector {
  const { lower, upper, budget = 1 } = constraints;
  const caps = upper.slice();
  if (lower.every((least) => least >= 0)) {
    let room = 0;
    Array.from(variances.keys())
      .sort((a, b) => variances[a] - variances[b])
      .forEach((i, rank) => {
        if (rank > 2 * MANY_FREE && room > ROOM * budget) caps[i] = lower[i];
        room += upper[i];
      });
  }
  return projectOnBounds({ ...constraints, upper: caps }, filled(variances.length, 0));
}
