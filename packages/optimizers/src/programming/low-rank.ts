import { type Matrix, type Vector, cholesky, choleskySolve, dot, matrix, multiplyVector } from "@tailfolio/core-linalg";
import type { Polytope } from "@tailfolio/core-plugin";

/** A covariance `loadings` `loadings`' plus the positive diagonal `specific`. */
export interface LowRank {
  readonly loadings: Matrix;
  readonly specific: Vector;
}

const MAX_STEPS = 300;
/** Of each condition's natural size. The second will do where rounding keeps the first out of reach. */
const [TOLERANCE, ACCEPTABLE] = [1e-13, 2e-10];

/**
 * The point of the polytope with the least w' risk w / 2 + slopes' x, at a cost of assets times factors squared a step.
 * Given a price for each factor and each row, every weight has a closed form. Newton's method finds the prices at which
 * the exposures and the rows agree with them, which proves the optimum. `undefined` if it finds none.
 */
export function minimiseLowRank(
  polytope: Polytope,
  { loadings, specific }: LowRank,
  slopes: Vector,
): Vector | undefined {
  const { asset, lower, upper } = polytope;
  const [pieces, factors] = [asset.length, loadings.columns];
  const limits = polytope.rows.flatMap(({ coefficients, lower: least, upper: most }) => [
    ...(most < Infinity ? [{ coefficients, sign: 1, level: most, isEquality: least === most }] : []),
    ...(least > -Infinity && least < most ? [{ coefficients, sign: -1, level: -least, isEquality: false }] : []),
  ]);
  // Each piece's exposure to each price: the factors', then the limits'.
  const size = factors + limits.length;
  const exposures = matrix(pieces, size);
  for (let k = 0; k < pieces; k++) {
    exposures.data.set(loadings.data.subarray(asset[k] * factors, (asset[k] + 1) * factors), k * size);
    for (let r = 0; r < limits.length; r++)
      exposures.data[k * size + factors + r] = limits[r].sign * limits[r].coefficients[k];
  }
  const isSigned = (j: number): boolean => j >= factors && !limits[j - factors].isEquality;
  const [prices, point] = [new Float64Array(size), new Float64Array(pieces)];
  const charges = slopes.slice();
  /** Sets each weight to its best at the charges plus `share` of `moves`, and gives the moves times the point. */
  const respond = (moves: Vector, share: number): number => {
    let total = 0;
    for (let k = 0, held = 0; k < pieces; k++) {
      if (k === 0 || asset[k] !== asset[k - 1]) held = 0;
      const wanted = -(charges[k] + share * moves[k]) / specific[asset[k]] - held;
      held += point[k] = Math.min(Math.max(wanted, lower[k]), upper[k]);
      total += moves[k] * point[k];
    }
    return total;
  };
  const units = prices.map((_, j) =>
    j < factors ? Math.sqrt(dot(loadings.data, loadings.data) / specific.length) || 1 : 1,
  );
  const stiffness = specific.reduce((total, variance) => total + 1 / variance, 0);
  respond(charges, 0);
  for (let steps = 0; ; steps++) {
    const levels = prices.map((price, j) => (j < factors ? price : limits[j - factors].level));
    const [ascent, hessian] = [levels.map((level) => -level), matrix(size, size)];
    addTerms(exposures, polytope, specific, point, ascent, hessian);
    let moving = Array.from(prices.keys()).filter((j) => !isSigned(j) || prices[j] > 0 || ascent[j] > 0);
    const error = moving.reduce((most, j) => Math.max(most, Math.abs(ascent[j]) / units[j]), 0);
    if (error <= TOLERANCE || (steps >= 30 && error <= ACCEPTABLE)) return point;
    if (steps === MAX_STEPS) return undefined;
    for (let j = 0; j < size; j++) hessian.data[j * size + j] += j < factors ? 1 : 1e-12 * stiffness;
    let direction = solveAmong(hessian, ascent, moving);
    for (let stuck; (stuck = moving.find((j) => isSigned(j) && prices[j] === 0 && direction[j] < 0)) !== undefined;)
      direction = solveAmong(hessian, ascent, (moving = moving.filter((j) => j !== stuck)));

    const moves = multiplyVector(exposures, direction);
    const [fixed, curved] = [dot(direction, levels), dot(direction.subarray(0, factors), direction)];
    const slopeAt = (share: number): number => respond(moves, share) - fixed - share * curved;
    const longest = prices.reduce(
      (most, price, j) => (isSigned(j) && direction[j] < 0 ? Math.min(most, -price / direction[j]) : most),
      1,
    );
    const share = peakOf(slopeAt, dot(direction, ascent), longest);
    for (let j = 0; j < size; j++)
      prices[j] =
        isSigned(j) && prices[j] <= -share * direction[j] * (1 + 1e-12) ? 0 : prices[j] + share * direction[j];
    multiplyVector(exposures, prices, charges);
    for (let k = 0; k < pieces; k++) charges[k] += slopes[k];
    respond(moves, 0);
  }
}

/** Adds the point's exposures to `ascent`, and the response of the weights that are off their bounds to `hessian`. */
function addTerms(
  { columns: size, data }: Matrix,
  { asset, lower, upper }: Polytope,
  specific: Vector,
  point: Vector,
  ascent: Vector,
  hessian: Matrix,
): void {
  for (let k = 0, at = 0; k < point.length; k++, at += size) {
    for (let a = 0; a < size; a++) ascent[a] += data[at + a] * point[k];
    if (!(point[k] > lower[k] && point[k] < upper[k])) continue;
    for (let a = 0; a < size; a++) {
      const scaled = data[at + a] / specific[asset[k]];
      for (let b = 0; b <= a; b++) hessian.data[a * size + b] += scaled * data[at + b];
    }
  }
}

/** The Newton step of these prices, with the others held. */
function solveAmong({ rows, data }: Matrix, ascent: Vector, among: readonly number[]): Vector {
  const block = matrix(among.length, among.length);
  among.forEach((i, a) => among.forEach((j, b) => (block.data[a * among.length + b] = data[i * rows + j])));
  const [factor, right] = [cholesky(block), Float64Array.from(among, (j) => ascent[j])];
  const step = factor
    ? choleskySolve(factor, right)
    : right.map((value, a) => value / block.data[a * among.length + a]);
  const direction = new Float64Array(rows);
  among.forEach((j, a) => (direction[j] = step[a]));
  return direction;
}

/** A share of at most `longest` near which a falling slope, `first` at 0, crosses zero. */
function peakOf(slopeAt: (share: number) => number, first: number, longest: number): number {
  let [low, high, share] = [0, longest, longest];
  for (let tries = 0; tries < 100; tries++) {
    const slope = slopeAt(share);
    if (Math.abs(slope) <= 0.05 * first || (slope > 0 && share === longest)) break;
    if (slope > 0) low = share;
    else high = share;
    share = low === 0 ? high / 4 : (low + high) / 2;
  }
  return share;
}
