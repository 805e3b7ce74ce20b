import { type Vector, cholesky, choleskySolve, dot, fromRows, sum } from "@tailfolio/core-linalg";

/** The mean of `values` over the scenarios equals `level`, or is at least or at most that. */
export interface MomentCondition {
  readonly values: Vector;
  readonly level: number;
  readonly relation: "equal" | "min" | "max";
}

const MAX_STEPS = 200;
/** In standard deviations of each condition's values. */
const TOLERANCE = 1e-10;

/**
 * The probabilities nearest to `prior` in relative entropy that meet the conditions, or `undefined` if none do.
 * They are an exponential tilt. Its multipliers minimise a convex dual, here by projected Newton steps.
 */
export function leastEntropy(prior: Vector, conditions: readonly MomentCondition[]): Vector | undefined {
  const gaps = conditions.map(({ values, level, relation }) => {
    const centre = dot(values, prior);
    const deviation =
      Math.sqrt(
        dot(
          prior,
          values.map((value) => (value - centre) ** 2),
        ),
      ) || 1;
    return values.map((value) => ((relation === "max" ? -1 : 1) * (value - level)) / deviation);
  });
  const isOneSided = (k: number): boolean => conditions[k].relation !== "equal";
  const tiltBy = (multipliers: Vector): { dual: number; posterior: Vector } => {
    const exponents = prior.map((_, t) => gaps.reduce((total, gap, k) => total + multipliers[k] * gap[t], 0));
    const top = exponents.reduce((a, b) => Math.max(a, b));
    const masses = prior.map((mass, t) => mass * Math.exp(exponents[t] - top));
    const total = sum(masses);
    return { dual: top + Math.log(total), posterior: masses.map((mass) => mass / total) };
  };
  let multipliers = new Float64Array(conditions.length);
  let { dual, posterior } = tiltBy(multipliers);
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const slopes = gaps.map((gap) => dot(gap, posterior));
    const free = Array.from(slopes.keys()).filter((k) => !isOneSided(k) || multipliers[k] > 0 || slopes[k] < 0);
    if (free.every((k) => Math.abs(slopes[k]) < TOLERANCE)) return posterior;
    const weighted = free.map((k) => gaps[k].map((gap, t) => (gap - slopes[k]) * posterior[t]));
    const hessian = fromRows(weighted.map((row, a) => free.map((k, b) => dot(row, gaps[k]) + (a === b ? 1e-12 : 0))));
    const factor = cholesky(hessian);
    if (!factor) return undefined;
    const step = choleskySolve(
      factor,
      Float64Array.from(free, (k) => slopes[k]),
    );
    for (let share = 1; ; share /= 2) {
      if (share < 1e-12) return undefined;
      const next = multipliers.slice();
      free.forEach((k, a) => (next[k] = Math.max(next[k] - share * step[a], isOneSided(k) ? 0 : -Infinity)));
      const tilted = tiltBy(next);
      if (!(tilted.dual <= dual + 1e-14)) continue;
      [multipliers, dual, posterior] = [next, tilted.dual, tilted.posterior];
      break;
    }
  }
  return undefined;
}
