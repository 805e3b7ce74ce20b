import { type Vector, dot, filled } from "@tailfolio/core-linalg";
import type { LinearConstraint } from "../contract/constraints.js";
import type { Solver } from "../contract/problem.js";
import { warn } from "../warn.js";
import { constraintsWithMinMean } from "./conflicts.js";
import { isFeasible, projectOnBounds } from "./feasibility.js";
import { byVariable, polytopeOf, weightsAt } from "./polytope.js";
import { lowestVertex } from "./vertex.js";

const MOST_ASSETS = 60;
const [FIRST_RADIUS, LAST_RADIUS] = [0.1, 1e-6];
const STEP = 1e-7;
const ADVICE =
  "No solver was given, so a slow local search found these weights. For exact ones, pass solvers: solvers() from @tailfolio/optimizers.";

/**
 * What solves a small problem when no solver is installed: cutting planes from differences, within a box about the
 * best portfolio so far (Marsten's boxstep). It needs only the simplex method that checks the limits.
 */
export const lastResort: Solver = {
  accepts: ({ forecast }) => forecast.assets.length <= MOST_ASSETS,
  solve(problem, context) {
    context.note(ADVICE, { code: "not-proved" });
    warn(ADVICE);
    const constraints = { ...constraintsWithMinMean(problem, context), cost: undefined };
    const n = constraints.lower.length;
    let best = projectOnBounds(constraints, filled(n, 1 / n));
    if (!isFeasible(constraints, best))
      best = weightsAt(polytopeOf(constraints), lowestVertex(polytopeOf(constraints)) as Vector);
    const cutAt = (weights: Vector): Cut => {
      const loss = problem.loss(weights);
      const bumped = (i: number): number => problem.loss(weights.map((weight, j) => weight + (i === j ? STEP : 0)));
      return { weights, loss, slopes: weights.map((_, i) => (bumped(i) - loss) / STEP) };
    };
    let cuts = [cutAt(best)];
    let [{ loss: least }] = cuts;
    for (let radius = FIRST_RADIUS, steps = 0, misses = 0; radius > LAST_RADIUS && steps < 200 * n; steps++) {
      const lower = constraints.lower.map((bound, i) => Math.max(bound, best[i] - radius));
      const upper = constraints.upper.map((bound, i) => Math.min(bound, best[i] + radius));
      const next = lowestUnder(cuts, { ...constraints, lower, upper }, best, least, radius);
      if (!next) break;
      const cut = cutAt(next);
      cuts = [...cuts.slice(-3 * n), cut];
      if (cut.loss < least) [best, least, misses] = [next, cut.loss, 0];
      else if (++misses > n) [radius, misses] = [radius / 4, 0];
    }
    return { weights: best };
  },
};

interface Cut {
  readonly weights: Vector;
  readonly loss: number;
  readonly slopes: Vector;
}

/** The weights at which the highest of the cuts is lowest, if they promise a gain. */
function lowestUnder(
  all: readonly Cut[],
  box: Parameters<typeof polytopeOf>[0],
  best: Vector,
  least: number,
  radius: number,
): Vector | undefined {
  const cuts = all.filter(({ slopes }) => slopes.every(Number.isFinite));
  const unit = cuts.reduce((most, { slopes }) => Math.max(most, ...slopes.map(Math.abs)), 0);
  if (unit === 0) return undefined;
  const polytope = polytopeOf(box);
  const widened = (values: Vector, last: number): Vector => Float64Array.of(...values, last);
  const rows = cuts.map(({ weights, loss, slopes }): LinearConstraint => {
    // A cut that passes above the best loss shows that the loss is not convex, and is turned about that loss.
    const below = Math.abs(least - loss - dot(slopes, best) + dot(slopes, weights));
    const coefficients = widened(
      byVariable(polytope, slopes).map((slope) => slope / unit),
      -1,
    );
    return { name: "a cut", coefficients, lower: -Infinity, upper: (dot(slopes, best) + below) / unit };
  });
  const point = lowestVertex(
    {
      lower: widened(polytope.lower, -best.length * radius),
      upper: widened(polytope.upper, 0),
      rows: [...polytope.rows.map((row) => ({ ...row, coefficients: widened(row.coefficients, 0) })), ...rows],
    },
    widened(filled(polytope.lower.length, 0), 1),
  );
  return point && point[point.length - 1] < -1e-9 ? weightsAt(polytope, point) : undefined;
}
