import { type Vector, multiplyTransposedVector, multiplyVector, rowRange } from "@tailfolio/core-linalg";
import type { ModelParameter, ParameterValues, VarianceProcess } from "@tailfolio/core-plugin";
import { type LaggedRecursion, emptyAdjoint } from "./lagged.js";

/**
 * Adds the last period's regressors to omega, in a process whose recursion is a `LaggedRecursion`. Where
 * omega must be positive, so must they and their coefficients.
 */
export function withRegressors(process: VarianceProcess, columns: readonly string[] = []): VarianceProcess {
  if (columns.length === 0) return process;
  const [omega] = process.parameters;
  const nonNegative = omega.lower >= 0;
  const slopes = columns.map((column): ModelParameter => ({
    ...omega,
    name: `variance.${column}`,
    lower: Math.min(omega.lower, 0),
    per: column,
  }));
  const zeros = Object.fromEntries(slopes.map(({ name }) => [name, 0]));
  const rescale = (values: ParameterValues, scale: number): ParameterValues => {
    const omegaFrom = (given: number): number => process.rescale?.({ ...values, omega: given }, scale).omega ?? given;
    const factor = omegaFrom(1) - omegaFrom(0);
    return {
      ...process.rescale?.(values, scale),
      ...Object.fromEntries(slopes.map(({ name }) => [name, factor * values[name]])),
    };
  };
  return {
    parameters: [...process.parameters, ...slopes],
    restrictions: process.restrictions,
    side: columns.map((column) => ({ table: "regressors", column, nonNegative })),
    kinked: process.kinked,
    nests: { process, embed: () => zeros },
    start: process.start,
    rescale: process.rescale && rescale,
    at(parameters, shocks) {
      const inner = process.at(parameters, shocks) as LaggedRecursion;
      const coefficients = Float64Array.from(slopes, ({ name }) => parameters[name]);
      const add = (state: Vector, side: Vector): Vector => {
        for (let k = 0; k < coefficients.length; k++) state[0] += coefficients[k] * side[k];
        return state;
      };
      return {
        start: (meanSquare, side) => add(inner.start(meanSquare), side),
        step(state, residual, side) {
          inner.step(state, residual);
          add(state, side);
        },
        drift(state, side) {
          inner.drift(state);
          add(state, side);
        },
        variance: inner.variance.bind(inner),
        persistence: inner.persistence.bind(inner),
        filter(path, state, side) {
          inner.additions = multiplyVector(side, coefficients).subarray(1);
          return inner.filter(path, state);
        },
        backward(path, meanSquare, byResidual, gradient, side) {
          const indirect = inner.backward(path, meanSquare, byResidual, gradient);
          const { length } = byResidual;
          const byLevel = emptyAdjoint(length, 0).subarray(0, length);
          gradient.set(multiplyTransposedVector(rowRange(side, 0, length), byLevel), process.parameters.length);
          return indirect;
        },
      };
    },
  };
}
