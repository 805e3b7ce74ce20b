import type { Vector } from "@tailfolio/core-linalg";
import {
  type InnovationLaw,
  type Innovations,
  type ParameterValues,
  type ShockMoments,
  distributionOfInnovations,
} from "@tailfolio/core-plugin";
import { type Distribution, type Random, type Tail, integrate, power } from "@tailfolio/core-stats";

const STEP = 1e-5;

/** One law of a family, with whatever it leaves out derived from its density. */
export class Shocks implements ShockMoments {
  readonly innovations: Innovations;
  /** Whether a recursion has asked for a moment, and so depends on the shape. */
  consulted = false;
  #distribution: Distribution | undefined;

  constructor(
    private readonly law: InnovationLaw,
    readonly shape: ParameterValues,
  ) {
    this.innovations = law.at(shape);
  }

  get distribution(): Distribution {
    return (this.#distribution ??= distributionOfInnovations(this.innovations));
  }

  sample(random: Random): number {
    return this.innovations.sample?.(random) ?? this.distribution.quantile(random.uniform());
  }

  partialMoment(tail: Tail, degree: number): number {
    this.consulted = true;
    const { innovations } = this;
    if (degree === 1 && innovations.absoluteMean) return innovations.absoluteMean() / 2;
    const { distribution } = this;
    if (tail === "lower" || degree === 1) return distribution.lowerPartialMoment(degree, 0);
    if (degree === 0 || degree === 2) return 1 - distribution.lowerPartialMoment(degree, 0);
    if (degree >= (distribution.tailIndex ?? Infinity)) return Infinity;
    return integrate((z) => power(z, degree) * Math.exp(innovations.logDensity(z)) || 0, 0, Infinity, 1e-8);
  }

  /** The slope of E|z| in the shape parameter `j`. */
  absoluteMeanSlope(j: number): number {
    const [ahead, behind, width] = this.#around(j, 10 * STEP);
    return (2 * (ahead.partialMoment("lower", 1) - behind.partialMoment("lower", 1))) / width;
  }

  logLikelihood(values: Vector, slopes: Vector, byShape: Vector): number {
    const { innovations } = this;
    if (innovations.logLikelihood) return innovations.logLikelihood(values, slopes, byShape);
    for (let j = 0; j < byShape.length; j++) {
      const [{ innovations: ahead }, { innovations: behind }, width] = this.#around(j, STEP);
      let change = 0;
      for (let t = 0; t < values.length; t++) change += ahead.logDensity(values[t]) - behind.logDensity(values[t]);
      byShape[j] = change / width;
    }
    let value = 0;
    for (let t = 0; t < values.length; t++) {
      const z = values[t];
      value += innovations.logDensity(z);
      slopes[t] = (innovations.logDensity(z + STEP) - innovations.logDensity(z - STEP)) / (2 * STEP);
    }
    return value;
  }

  /** The laws on either side in one parameter, within its bounds, and the distance between them. */
  #around(j: number, relativeStep: number): [Shocks, Shocks, number] {
    const { law, shape } = this;
    const { name, lower, upper } = law.parameters[j];
    const step = relativeStep * Math.max(Math.abs(shape[name]), 1);
    const [high, low] = [Math.min(shape[name] + step, upper), Math.max(shape[name] - step, lower)];
    return [new Shocks(law, { ...shape, [name]: high }), new Shocks(law, { ...shape, [name]: low }), high - low];
  }
}
