// T = (Z + δ) / S for a standard normal Z and S = √(χ²/ν). Given S it is normal, so its cdf and partial moments
// are averages of the normal's over S. Unlike the usual series, these have no negative terms to cancel.
import { normalCdf, normalQuantile } from "../normal-functions.js";
import type { Random } from "../random.js";
import { logGamma, power } from "../special-functions.js";
import { partialMomentByQuadrature, quantileByNewton, tailMeanFromPartialMoment } from "./continuous.js";
import type { ContinuousDistribution, Tail } from "./distribution.js";
import { type LogDensity, noncentralTLogDensity } from "./noncentral-t-density.js";
import { standardNormal } from "./normal.js";

const MAX_NONCENTRALITY = 40;

export interface NoncentralT extends ContinuousDistribution {
  readonly tailIndex: number;
  readonly noncentrality: number;
  logDensity(x: number): number;
  sample(random: Random): number;
}

/** The singly noncentral t with `nu` > 1 degrees of freedom. A negative noncentrality makes the lower tail the heavier. */
export function noncentralT(nu: number, noncentrality: number): NoncentralT {
  return new ShiftedNoncentralT(nu, noncentrality, false);
}

/** The noncentral t moved to a mean of zero, with its scale kept: Paolella's (2017) NCT*. */
export function centredNoncentralT(nu: number, noncentrality: number): NoncentralT {
  return new ShiftedNoncentralT(nu, noncentrality, true);
}

/** E[S^-order], for an order under ν. */
function inverseMoment(nu: number, order: number): number {
  return power(nu / 2, order / 2) * Math.exp(logGamma((nu - order) / 2) - logGamma(nu / 2));
}

/** Pairs (s, weight) whose weighted sum of g(s) is E[g(S) / S^order]: the trapezoid rule in ln s. */
function mixingNodes(nu: number, noncentrality: number, order: number): Float64Array {
  const power = nu - order;
  const step = 0.7 / Math.sqrt(2 * nu + 2 * noncentrality ** 2 + 20);
  const mode = Math.sqrt(power / nu);
  const nodes: number[] = [];
  let mass = 0;
  for (const side of [1, -1]) {
    for (let k = side > 0 ? 0 : -1, last = false; !last; k += side) {
      const ratio = Math.exp(k * step);
      let height = Math.exp(power * (k * step + (1 - ratio * ratio) / 2));
      last = height < 1e-22 || ratio < 1e-17;
      // Toward zero g is flat and the heights fall geometrically, so the last node stands for all beyond it.
      if (last && side < 0) height /= -Math.expm1(-power * step);
      nodes.push(mode * ratio, height);
      mass += height;
    }
  }
  const factor = inverseMoment(nu, order) / mass;
  for (let k = 1; k < nodes.length; k += 2) nodes[k] *= factor;
  return new Float64Array(nodes);
}

class ShiftedNoncentralT implements NoncentralT {
  readonly mean: number;
  readonly variance: number;
  /** The mean of T itself. */
  readonly #centre: number;
  /** What takes this law's values to T's. */
  readonly #shift: number;
  readonly #nodes: (Float64Array | undefined)[] = [];
  #logDensity: LogDensity | undefined;

  constructor(
    readonly tailIndex: number,
    readonly noncentrality: number,
    centred: boolean,
  ) {
    const nu = tailIndex;
    if (!(nu > 1 && nu < Infinity))
      throw new RangeError(`A noncentral t needs finite degrees of freedom above 1, not ${nu}.`);
    if (!(Math.abs(noncentrality) <= MAX_NONCENTRALITY))
      throw new RangeError(`A noncentrality must lie within ±${MAX_NONCENTRALITY}, not ${noncentrality}.`);
    this.#centre = noncentrality * inverseMoment(nu, 1);
    this.#shift = centred ? this.#centre : 0;
    this.mean = this.#centre - this.#shift;
    this.variance = nu > 2 ? (nu * (1 + noncentrality ** 2)) / (nu - 2) - this.#centre ** 2 : Infinity;
  }

  get skewness(): number {
    const { tailIndex: nu, noncentrality, variance } = this;
    if (noncentrality === 0) return 0;
    if (nu <= 3) return Math.sign(noncentrality) * Infinity;
    return (this.#rawThird() - 3 * this.#centre * variance - this.#centre ** 3) / variance ** 1.5;
  }

  get kurtosis(): number {
    const { tailIndex: nu, noncentrality, variance } = this;
    if (nu <= 4) return Infinity;
    const centre = this.#centre;
    const rawFourth = (noncentrality ** 4 + 6 * noncentrality ** 2 + 3) * inverseMoment(nu, 4);
    return (rawFourth - 4 * centre * this.#rawThird() + 6 * centre ** 2 * variance + 3 * centre ** 4) / variance ** 2;
  }

  logDensity(x: number): number {
    return (this.#logDensity ??= noncentralTLogDensity(this.tailIndex, this.noncentrality))(x + this.#shift);
  }

  density(x: number): number {
    return Math.exp(this.logDensity(x));
  }

  cdf(x: number): number {
    const nodes = this.#nodesFor(0);
    const t = x + this.#shift;
    let total = 0;
    for (let k = 0; k < nodes.length; k += 2) {
      const z = t * nodes[k] - this.noncentrality;
      // Far tails of the normal are slow to compute, and beyond these points they are lost in rounding.
      if (z >= 8.5) total += nodes[k + 1];
      else if (!(z <= -9) || this.noncentrality > 3) total += nodes[k + 1] * normalCdf(z);
    }
    return Math.min(total, 1);
  }

  quantile(p: number): number {
    return quantileByNewton(this, p, this.noncentrality - this.#shift + normalQuantile(p));
  }

  tailMean(side: Tail, alpha: number): number {
    return tailMeanFromPartialMoment(this, side, alpha);
  }

  lowerPartialMoment(degree: number, target: number): number {
    if (degree >= this.tailIndex) return Infinity;
    if (degree !== 1 && degree !== 2) return partialMomentByQuadrature(this, degree, target);
    const nodes = this.#nodesFor(degree);
    const t = target + this.#shift;
    let total = 0;
    for (let k = 0; k < nodes.length; k += 2)
      total += nodes[k + 1] * standardNormal.lowerPartialMoment(degree, t * nodes[k] - this.noncentrality);
    return total;
  }

  sample(random: Random): number {
    const nu = this.tailIndex;
    return (random.normal() + this.noncentrality) / Math.sqrt((2 * random.gamma(nu / 2)) / nu) - this.#shift;
  }

  #rawThird(): number {
    return this.noncentrality * (this.noncentrality ** 2 + 3) * inverseMoment(this.tailIndex, 3);
  }

  #nodesFor(order: number): Float64Array {
    return (this.#nodes[order] ??= mixingNodes(this.tailIndex, this.noncentrality, order));
  }
}
