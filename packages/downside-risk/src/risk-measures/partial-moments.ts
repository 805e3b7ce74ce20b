import type { Vector } from "@tailfolio/core-linalg";
import { type Expression, type Programme, type RiskMeasure, defineRiskMeasure, z } from "@tailfolio/core-plugin";
import { lossesBelow } from "../objectives/scenario-losses.js";

export const degreeOption = z
  .number()
  .min(1)
  .default(2)
  .describe("1 is the mean shortfall, 2 the semivariance; higher degrees weigh large losses more");

export const targetOption = z
  .number()
  .default(0)
  .meta({ unit: "period-return", description: "Returns below this, over the forecast's horizon, fall short" });

export const lpm = defineRiskMeasure({
  name: "lpm",
  description: "The lower partial moment, with its root taken so that it is a return",
  options: { degree: degreeOption, target: targetOption },
  create: ({ degree, target }) => partialMoment(degree, target),
});

export const semideviationMeasure = defineRiskMeasure({
  name: "semideviation",
  description: "The root of the mean squared shortfall below a target: lpm of degree 2",
  options: { target: targetOption },
  create: ({ target }) => partialMoment(2, target),
});

/** The mean of the `degree`th powers of quantities that are not negative, with its root taken. */
export function powerMean(
  programme: Programme,
  parts: readonly Expression[],
  probabilities: Vector,
  degree: number,
): Expression {
  if (degree === 1) return programme.sum(parts, probabilities);
  // The root of m is the least of (1 - 1 / p) s + m / (p s^(p - 1)) over s > 0.
  const power = (x: number, exponent: number): number =>
    exponent === 0 ? 1 : exponent === 1 ? x : Math.max(x, 1e-300) ** exponent;
  const curve = {
    value: (x: number) => (x * power(x, degree - 1)) / degree,
    slope: (x: number) => power(x, degree - 1),
    curvature: (x: number) => (degree - 1) * power(x, degree - 2),
  };
  const scale = programme.positive(parts.map((part) => programme.sum([part], [Math.max(degree / 2, 1)])));
  return programme.sum([scale, programme.curved(curve, parts, probabilities, scale)], [1 - 1 / degree, 1]);
}

export function partialMoment(degree: number, target: number): RiskMeasure & Required<Pick<RiskMeasure, "slopes">> {
  /** Shortfalls are taken as shares of the largest, so that no degree underflows. */
  const root = (outcomes: Vector, probabilities: Vector, slopes?: Vector): number => {
    let [largest, total] = [0, 0];
    for (let t = 0; t < outcomes.length; t++) largest = Math.max(largest, target - outcomes[t]);
    for (let t = 0; t < outcomes.length; t++) {
      const share = outcomes[t] < target ? (target - outcomes[t]) / largest : 0;
      const term = share === 0 ? 0 : probabilities[t] * (degree === 2 ? share : share ** (degree - 1));
      total += term * share;
      if (slopes) slopes[t] = term;
    }
    const value = total ** (1 / degree);
    for (let t = 0; slopes && total > 0 && t < slopes.length; t++) slopes[t] *= -value / total;
    return largest * value;
  };
  return {
    smooth: degree > 1,
    of: (portfolio) =>
      degree < (portfolio.tailIndex ?? Infinity)
        ? portfolio.lowerPartialMoment(degree, target) ** (1 / degree)
        : undefined,
    over: (outcomes, probabilities) => root(outcomes, probabilities),
    slopes: (outcomes, probabilities, out) => void root(outcomes, probabilities, out),
    form(programme, outcomes, probabilities) {
      const [zero, level] = [programme.constant(0), programme.constant(target)];
      const misses = outcomes.map((outcome) => programme.largest([zero, programme.sum([level, outcome], [1, -1])]));
      return powerMean(programme, misses, probabilities, degree);
    },
    linear: degree === 1 ? (scenarios, level) => ({ losses: () => lossesBelow(scenarios, target + level) }) : undefined,
  };
}
