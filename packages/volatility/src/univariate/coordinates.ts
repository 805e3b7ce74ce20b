import { type Vector, dot } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";
import type { LinearLimit, Region } from "@tailfolio/core-stats";
import type { Specification } from "./specification.js";

const MAX_PROJECTIONS = 200;

/**
 * The space in which a model is estimated: that of the series less its mean and over its standard deviation, so that
 * the answer does not depend on the unit. A fixed omega has a unit of its own, so the series then keeps its scale.
 */
export class Coordinates implements Region {
  readonly lower: Vector;
  readonly upper: Vector;
  readonly limits: readonly LinearLimit[];
  readonly scale: number;
  /** The variance of the series in these coordinates. */
  readonly variance: number;

  constructor(
    readonly specification: Specification,
    readonly centre: number,
    variance: number,
  ) {
    const { parameters, fixed, limits } = specification;
    this.scale = "omega" in fixed ? 1 : Math.sqrt(variance);
    this.variance = "omega" in fixed ? variance : 1;
    const lower = (this.lower = new Float64Array(parameters.length));
    const upper = (this.upper = new Float64Array(parameters.length));
    parameters.forEach((parameter, i) => {
      const given = i === 0 && "mu" in fixed ? (fixed.mu - centre) / this.scale : fixed[parameter.name];
      lower[i] = parameter.reciprocal ? 1 / (given ?? parameter.upper) : (given ?? parameter.lower);
      upper[i] = parameter.reciprocal ? 1 / (given ?? parameter.lower) : (given ?? parameter.upper);
    });
    this.limits = limits.filter(({ coefficients }) =>
      coefficients.some((weight, i) => weight !== 0 && lower[i] < upper[i]),
    );
  }

  /** Takes a point to the parameters of the standardised series, and back. */
  flip(point: Vector, out: Vector = new Float64Array(this.lower.length)): Vector {
    const { parameters } = this.specification;
    for (let i = 0; i < out.length; i++) out[i] = parameters[i].reciprocal ? 1 / point[i] : point[i];
    return out;
  }

  /** The parameters in the caller's units. */
  report(point: Vector): Vector {
    const { names, fixed } = this.specification;
    const values = this.#rescale(this.flip(point), this.centre, this.scale);
    for (const name in fixed) values[names.indexOf(name)] = fixed[name];
    return values;
  }

  /** The inverse of `report`. */
  locate(values: Vector): Vector {
    return this.flip(this.#rescale(values.slice(), -this.centre / this.scale, 1 / this.scale));
  }

  /** Changes parameters in place to those of shift + scale times the series. */
  #rescale(values: Vector, shift: number, scale: number): Vector {
    const { process, processAt } = this.specification;
    const recursion = process.recursion();
    recursion.load(values, processAt);
    values[0] = shift + scale * values[0];
    values[processAt] = recursion.scaledOmega(scale);
    return values;
  }

  /** A feasible point that resembles a GARCH(1,1) with this alpha and beta. */
  start(alpha: number, beta: number): Vector {
    const { specification } = this;
    const { process, law, names } = specification;
    const values = process.start(alpha, names.includes("beta") ? beta : 0, this.variance);
    return this.#project(this.flip(specification.vectorOf({ ...values, ...law.start })));
  }

  /** Projects on the bounds and on each broken limit in turn. Only fixed parameters can make a start break one. */
  #project(point: Vector): Vector {
    const { lower, upper, limits } = this;
    for (let round = 0; round < MAX_PROJECTIONS; round++) {
      for (let i = 0; i < point.length; i++) point[i] = Math.min(Math.max(point[i], lower[i]), upper[i]);
      const broken = limits.find(({ coefficients, limit }) => dot(coefficients, point) > limit);
      if (!broken) return point;
      const free = broken.coefficients.map((weight, i) => (lower[i] < upper[i] ? weight : 0));
      const share = (dot(broken.coefficients, point) - broken.limit + 1e-4) / dot(free, free);
      free.forEach((weight, i) => (point[i] -= share * weight));
    }
    throw new InputError(
      `The fixed parameters leave ${this.specification.process.name} no stationary model to estimate. Lower them, or fix the others too.`,
    );
  }
}
