import { type Vector, identity } from "@tailfolio/core-linalg";
import {
  type Constraints,
  InfeasibleError,
  type LinearConstraint,
  type Polytope,
  byVariable,
  isFeasible,
  lazy,
  lowestVertex,
  pointAt,
  polytopeOf,
  projectOnBounds,
  weightsAt,
} from "@tailfolio/core-plugin";
import { minimiseQuadratic } from "../programming/working-set.js";

const TOLERANCE = 1e-12;
const MAX_SWEEPS = 300;

/** A function that moves weights, in place, to a feasible portfolio close by, and leaves feasible ones alone. */
export function repairer(constraints: Constraints): (weights: Vector) => Vector {
  const polytope = lazy(() => polytopeOf({ ...constraints, cost: undefined }));
  const vertex = lazy(() => lowestVertex(polytope()));
  const nearest = (weights: Vector): Vector => {
    const start = vertex();
    if (!start)
      throw new InfeasibleError("No portfolio meets the limits. Loosen them.", {
        code: "conflicting-limits",
        options: ["limits"],
      });
    return minimiseQuadratic(
      polytope(),
      identity(weights.length),
      byVariable(polytope(), weights).map((weight) => -weight),
      start,
    );
  };
  return (weights) => {
    if (isFeasible(constraints, weights) || isFeasible(constraints, projectOnBounds(constraints, weights)))
      return weights;
    weights.set(weightsAt(polytope(), projectRowByRow(polytope(), pointAt(polytope(), weights)) ?? nearest(weights)));
    return weights;
  };
}

/** Hildreth's method, with the bounds kept throughout. Gives up where rows meet at too sharp an angle. */
function projectRowByRow(polytope: Polytope, shifted: Vector): Vector | undefined {
  const multipliers = new Float64Array(polytope.rows.length);
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    let moved = false;
    polytope.rows.forEach((row, r) => {
      const change = shiftToMeet(polytope, row, shifted, multipliers[r]);
      if (change === 0) return;
      for (let k = 0; k < shifted.length; k++) shifted[k] += change * row.coefficients[k];
      multipliers[r] += change;
      moved = true;
    });
    if (!moved) return shifted.map((value, k) => Math.min(Math.max(value, polytope.lower[k]), polytope.upper[k]));
  }
  return undefined;
}

/** A Newton step on the row's multiplier, which is positive at its lower limit and negative at its upper one. */
function shiftToMeet({ lower, upper }: Polytope, row: LinearConstraint, shifted: Vector, multiplier: number): number {
  const { coefficients } = row;
  let [value, inside, all] = [0, 0, 0];
  for (let k = 0; k < shifted.length; k++) {
    const square = coefficients[k] * coefficients[k];
    value += coefficients[k] * Math.min(Math.max(shifted[k], lower[k]), upper[k]);
    if (shifted[k] >= lower[k] && shifted[k] <= upper[k]) inside += square;
    all += square;
  }
  const wanted =
    multiplier > 0 ? row.lower : multiplier < 0 ? row.upper : Math.min(Math.max(value, row.lower), row.upper);
  if (Math.abs(wanted - value) <= TOLERANCE) return 0;
  const change = (wanted - value) / Math.max(inside, all / shifted.length);
  return multiplier * (multiplier + change) < 0 && row.lower < row.upper ? -multiplier : change;
}
