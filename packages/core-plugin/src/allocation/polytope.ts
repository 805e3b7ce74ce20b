import { type Vector, filled } from "@tailfolio/core-linalg";
import type { Constraints, LinearConstraint } from "../contract/constraints.js";
import { pieceAt } from "./feasibility.js";

/**
 * The constraints as bounds and linear rows alone. An asset's range is cut wherever an absolute value in the
 * constraints or costs has its kink, and its weight is the sum of one variable for each piece. Pieces filled out of
 * order only overstate a distance, so the optimum is the same. With no kinks the variables are the weights.
 */
export interface Polytope {
  readonly assets: number;
  /** The asset of each variable. An asset's variables are adjacent, lowest piece first. */
  readonly asset: Int32Array;
  readonly lower: Vector;
  readonly upper: Vector;
  /** The budget, the linear constraints, then the distances. Each is scaled to a largest coefficient of 1. */
  readonly rows: readonly LinearConstraint[];
  /** The trading cost is slopes' x + constant. */
  readonly cost: { readonly slopes: Vector; readonly constant: number };
}

/** The bounds, budget, linear limits, distances and costs as one polytope. Caps on risk are left out. */
export function polytopeOf(constraints: Constraints): Polytope {
  const { budget = 1, linear = [], distances = [], cost } = constraints;
  const centres = [...distances.map(({ centre }) => centre), ...(cost ? [cost.holdings] : [])];
  const [owners, froms, lower, upper]: number[][] = [[], [], [], []];
  for (let i = 0; i < constraints.lower.length; i++) {
    let from = constraints.lower[i];
    do {
      let to = constraints.upper[i];
      for (const centre of centres) if (centre[i] > from && centre[i] < to) to = centre[i];
      for (const knot of cost?.curves?.[i].knots ?? []) if (knot > from && knot < to) to = knot;
      const first = owners.at(-1) !== i;
      lower.push(first ? from : 0);
      upper.push(first ? to : to - from);
      owners.push(i);
      froms.push(from);
      from = to;
    } while (from < constraints.upper[i]);
  }
  const asset = new Int32Array(owners);
  const distanceFrom = (centre: Vector, rate: number): Polytope["cost"] => {
    const slopes = new Float64Array(froms).map((from, k) => (from >= centre[asset[k]] ? rate : -rate));
    const constant = slopes.reduce(
      (total, s, k) => (asset[k - 1] === asset[k] ? total : total - s * centre[asset[k]]),
      0,
    );
    return { slopes, constant };
  };
  const charged = cost ? distanceFrom(cost.holdings, cost.rate) : { slopes: filled(asset.length, 0), constant: 0 };
  let { constant } = charged;
  for (let k = 0; cost?.curves && k < asset.length; k++) {
    const { slope, value } = pieceAt(cost.curves[asset[k]], froms[k]);
    charged.slopes[k] += slope;
    if (asset[k - 1] !== asset[k]) constant += value - slope * froms[k];
  }
  const rows = [
    { name: "the budget", coefficients: filled(asset.length, 1), lower: budget, upper: budget },
    ...linear.map(({ name, coefficients, lower, upper }) => {
      const size = coefficients.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
      const scaled = byVariable({ asset }, coefficients).map((value) => value / size);
      return { name, coefficients: scaled, lower: lower / size, upper: upper / size };
    }),
    ...distances.map(({ name, centre, limit }) => {
      const { slopes, constant } = distanceFrom(centre, 1);
      return { name, coefficients: slopes, lower: -Infinity, upper: limit - constant };
    }),
  ];
  return {
    assets: constraints.lower.length,
    asset,
    lower: new Float64Array(lower),
    upper: new Float64Array(upper),
    rows,
    cost: { slopes: charged.slopes, constant },
  };
}

/** The coefficients, on the variables, of a linear function of the weights. */
export function byVariable({ asset }: Pick<Polytope, "asset">, byAsset: Vector): Vector {
  const result = new Float64Array(asset.length);
  for (let k = 0; k < asset.length; k++) result[k] = byAsset[asset[k]];
  return result;
}

/** The weights at a point of the polytope. */
export function weightsAt({ assets, asset }: Polytope, point: Vector): Vector {
  const weights = new Float64Array(assets);
  for (let k = 0; k < asset.length; k++) weights[asset[k]] += point[k];
  return weights;
}

/** The variables of weights that are within their bounds, with each asset's pieces filled in order. */
export function pointAt({ asset, lower, upper }: Polytope, weights: Vector): Vector {
  const point = new Float64Array(asset.length);
  for (let k = 0, rest = 0; k < asset.length; k++) {
    if (k === 0 || asset[k - 1] !== asset[k]) rest = weights[asset[k]];
    rest -= point[k] = Math.min(Math.max(rest, lower[k]), upper[k]);
  }
  return point;
}
