import { type Vector, column, dot, matrix } from "@tailfolio/core-linalg";
import { InputError, type ParameterValues } from "@tailfolio/core-plugin";
import { type LinearLimit, type Region, power } from "@tailfolio/core-stats";
import type { Sample } from "./sample.js";
import type { Specification } from "./specification.js";

const MAX_PROJECTIONS = 200;

/**
 * The space in which a model is estimated: that of the series less its mean and over its standard deviation, and of
 * regressors of unit size, so that the answer does not depend on any unit. Where a parameter is fixed whose unit depends
 * on the others, as EGARCH's omega, the series keeps its scale.
 */
export class Coordinates implements Region {
  readonly lower: Vector;
  readonly upper: Vector;
  readonly limits: readonly LinearLimit[];
  readonly scale: number;
  /** The variance of the series in these coordinates. */
  readonly variance: number;
  /** Of each column of side data. */
  readonly #sideUnits: readonly number[];
  /** Of each parameter, short of what the process's `rescale` does. */
  readonly #units: readonly number[];

  constructor(
    readonly specification: Specification,
    { side }: Sample,
    readonly centre: number,
    variance: number,
  ) {
    const { parameters, fixed, limits } = specification;
    const keepsScale = fixesRescaled(specification);
    const scale = (this.scale = keepsScale ? 1 : Math.sqrt(variance));
    this.variance = keepsScale ? variance : 1;
    this.#sideUnits = specification.side.map((given, j) =>
      given.power === undefined
        ? Math.sqrt(dot(column(side, j), column(side, j)) / side.rows)
        : power(scale, given.power),
    );
    this.#units = parameters.map(({ power: unit = 0, per }) => {
      const regressor = per === undefined ? -1 : specification.side.findIndex((given) => given.column === per);
      return power(scale, unit) / (this.#sideUnits[regressor] ?? 1);
    });
    const lower = (this.lower = new Float64Array(parameters.length));
    const upper = (this.upper = new Float64Array(parameters.length));
    parameters.forEach((parameter, i) => {
      const { name } = parameter;
      const given = Object.hasOwn(fixed, name) ? (fixed[name] - (i === 0 ? centre : 0)) / this.#units[i] : undefined;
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

  standardise({ series, side }: Sample): Sample {
    const { centre, scale } = this;
    const standardised = new Float64Array(series.length);
    for (let t = 0; t < series.length; t++) standardised[t] = (series[t] - centre) / scale;
    const data = side.data.map((value, k) => value / this.#sideUnits[k % side.columns]);
    return { series: standardised, side: matrix(side.rows, side.columns, data) };
  }

  /** The parameters in the caller's units. */
  report(point: Vector): Vector {
    const { names, fixed } = this.specification;
    const values = this.#rescale(this.flip(point), this.scale);
    for (let i = 0; i < values.length; i++) values[i] *= this.#units[i];
    values[0] += this.centre;
    for (const name in fixed) values[names.indexOf(name)] = fixed[name];
    return values;
  }

  /** The inverse of `report`. */
  locate(values: Vector): Vector {
    const scaled = values.map((value, i) => (value - (i === 0 ? this.centre : 0)) / this.#units[i]);
    return this.flip(this.#rescale(scaled, 1 / this.scale));
  }

  /** Changes in place the parameters whose unit is no power of the return's. */
  #rescale(values: Vector, scale: number): Vector {
    const { specification } = this;
    const changed = specification.process.rescale?.(specification.processOf(values), scale);
    for (const name in changed) values[specification.names.indexOf(name)] = changed[name];
    return values;
  }

  /** A feasible point that resembles a GARCH(1,1) with this alpha and beta. */
  start(alpha: number, beta: number): Vector {
    const { process, law, lawAt } = this.specification;
    const values = this.specification.vectorOf(process.start({ alpha, beta, variance: this.variance }));
    law.parameters.forEach(({ name }, j) => (values[lawAt + j] = law.start[name] ?? 0));
    return this.#project(this.flip(values));
  }

  /** A feasible point near these parameters of the standardised series. */
  feasible(values: ParameterValues): Vector {
    return this.#project(this.flip(this.specification.vectorOf(values)));
  }

  /** Projects on the bounds and on each broken limit in turn. */
  #project(point: Vector): Vector {
    const { lower, upper, limits } = this;
    for (let round = 0; round < MAX_PROJECTIONS; round++) {
      for (let i = 0; i < point.length; i++) point[i] = Math.min(Math.max(point[i], lower[i]), upper[i]);
      const broken = limits.find(({ coefficients, limit }) => dot(coefficients, point) > limit + 1e-12);
      if (!broken) return point;
      const free = broken.coefficients.map((weight, i) => (lower[i] < upper[i] ? weight : 0));
      const share = (dot(broken.coefficients, point) - broken.limit + 1e-4) / dot(free, free);
      free.forEach((weight, i) => (point[i] -= share * weight));
    }
    throw new InputError(
      `The fixed parameters leave ${this.specification.name} no stationary model to estimate. Lower them, or fix the others too.`,
    );
  }
}

function fixesRescaled({ process, fixed }: Specification): boolean {
  if (!process.rescale) return false;
  const rescaled = process.rescale(process.start({ alpha: 0.1, beta: 0.8, variance: 1 }), 2);
  return Object.keys(fixed).some((name) => Object.hasOwn(rescaled, name));
}
