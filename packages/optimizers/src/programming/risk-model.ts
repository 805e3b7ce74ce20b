import {
  type Vector,
  diagonal,
  dot,
  filled,
  multiply,
  multiplyTransposedVector,
  quadraticForm,
  row,
  symmetricRoot,
} from "@tailfolio/core-linalg";
import {
  type Constraints,
  InfeasibleError,
  type QuadraticProblem,
  isFeasible,
  projectOnBounds,
} from "@tailfolio/core-plugin";
import { type Polytope, byVariable, lowestVertex, pointAt } from "@tailfolio/core-plugin/engine";
import { minimiseLowRank } from "./low-rank.js";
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

/** Bounds are wide if they allow a short position of this many equal weights. */
const WIDE = 5;

export function vertexOf(polytope: Polytope, slopes: Vector): Vector {
  const found = lowestVertex(polytope, slopes);
  if (!found) throw new InfeasibleError("No portfolio meets the limits. Loosen them.");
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
  const first = (): Vector => {
    if (start?.length === n && isFeasible(constraints, start)) return pointAt(polytope, start);
    // Within wide bounds most weights end off them, and a vertex is the farthest start of all.
    const isWide = !constraints.distances?.length && constraints.lower.every((least) => least * n < -WIDE);
    const even = n > MANY_FREE && isWide && projectOnBounds(constraints, filled(n, 0));
    return even && isFeasible(constraints, even)
      ? pointAt(polytope, even)
      : vertexOf(polytope, byVariable(polytope, variances));
  };
  let point: Vector | undefined;
  return {
    variances,
    varianceOf: (weights) => Math.max(quadraticForm(risk, weights), 0),
    minimise: (slopes) => (point = minimiseQuadratic(polytope, risk, slopes, point ?? first())),
  };
}
