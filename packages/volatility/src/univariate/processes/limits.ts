import type { ModelParameter } from "@tailfolio/core-plugin";

/** The greatest persistence that an estimate may have. */
export const MAX_PERSISTENCE = 1 - 1e-6;
/** Well above what an estimate leaves of a curved restriction's excess, so that any estimate can be given back. */
export const MOST_EXCESS = 0.01;
/** The least intercept, for a series of unit variance. */
export const MIN_OMEGA = 1e-10;
/** The intercept of a recursion in the variance itself. */
export const OMEGA: ModelParameter = { name: "omega", lower: MIN_OMEGA, upper: Infinity, power: 2 };

export function weighted(parameters: readonly ModelParameter[], weight: number): Record<string, number> {
  return Object.fromEntries(parameters.map(({ name }) => [name, weight]));
}
