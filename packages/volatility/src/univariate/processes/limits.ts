import type { ModelParameter } from "@tailfolio/core-plugin";

/** The greatest persistence that an estimate may have. */
export const MAX_PERSISTENCE = 1 - 1e-6;
/** The least intercept, for a series of unit variance. */
export const MIN_OMEGA = 1e-10;
/** The intercept of a recursion in the variance itself. */
export const OMEGA: ModelParameter = { name: "omega", lower: MIN_OMEGA, upper: Infinity, power: 2 };

export function weighted(parameters: readonly ModelParameter[], weight: number): Record<string, number> {
  return Object.fromEntries(parameters.map(({ name }) => [name, weight]));
}
