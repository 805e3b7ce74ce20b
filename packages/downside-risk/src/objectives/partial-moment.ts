import { type Vector, multiplyTransposedVector, multiplyVector } from "@tailfolio/core-linalg";
import type { Scenarios } from "@tailfolio/core-plugin";
import { probabilitiesOf } from "./scenario-losses.js";

/**
 * LPM^(1 / degree) of a portfolio over the scenarios, for a degree above 1, with its gradient. The root is convex and
 * in units of return. Shortfalls are taken as shares of the largest, so that no degree underflows.
 */
export function partialMomentRoot(
  scenarios: Scenarios,
  degree: number,
): (weights: Vector, target: number, gradient?: Vector) => number {
  const { returns } = scenarios;
  const probabilities = probabilitiesOf(scenarios);
  const terms = new Float64Array(returns.rows);
  return (weights, target, gradient) => {
    multiplyVector(returns, weights, terms);
    let [largest, total] = [0, 0];
    for (let t = 0; t < terms.length; t++) largest = Math.max(largest, (terms[t] = target - terms[t]));
    for (let t = 0; t < terms.length; t++) {
      const share = terms[t] > 0 ? terms[t] / largest : 0;
      terms[t] = share === 0 ? 0 : probabilities[t] * (degree === 2 ? share : share ** (degree - 1));
      total += terms[t] * share;
    }
    const root = total ** (1 / degree);
    if (gradient) {
      multiplyTransposedVector(returns, terms, gradient);
      for (let i = 0; total > 0 && i < gradient.length; i++) gradient[i] *= -root / total;
    }
    return largest * root;
  };
}
