import type { Vector } from "@tailfolio/core-linalg";
import type { Constraints, Limits } from "../contract/constraints.js";
import type { Problem } from "../contract/problem.js";
import { InfeasibleError } from "../errors.js";
import { hasSolution, minMeanConstraint } from "./conflicts.js";

const ROUNDING = 1e-9;

/**
 * One round of the heuristic for `maxHoldings` and `minPosition`: narrower bounds to solve under next, or `undefined`
 * if `weights` already meet both. Half of the surplus holdings go each round, smallest first; after that, each small
 * position is closed or raised, whichever is nearer. A change that would leave no feasible portfolio is passed over.
 */
export function narrowHoldings(limits: Limits, problem: Problem, weights: Vector): Constraints | undefined {
  const { maxHoldings = Infinity, minPosition = 0 } = limits;
  if (maxHoldings === Infinity && minPosition === 0) return undefined;
  const { forecast, constraints, minMean } = problem;
  const size = (i: number): number => Math.abs(weights[i]);
  const held = forecast.assets
    .flatMap((_, i) => (weights[i] === 0 ? [] : i))
    .sort((a, b) => size(a) - size(b) || (forecast.assets[a] < forecast.assets[b] ? 1 : -1));
  const small = held.filter((i) => size(i) < minPosition - ROUNDING);
  const surplus = held.length - maxHoldings;
  if (surplus <= 0 && small.length === 0) return undefined;

  // What is not held stays out, so that every round makes progress.
  const [lower, upper] = [constraints.lower, constraints.upper].map((side) =>
    side.map((bound, i) => (weights[i] === 0 ? 0 : bound)),
  );
  const floor = minMean !== undefined && forecast.moments ? [minMeanConstraint(forecast.moments().mean, minMean)] : [];
  const trial = { ...constraints, lower, upper, linear: [...(constraints.linear ?? []), ...floor] };
  const confine = (i: number, least: number, most: number): boolean => {
    const before = [lower[i], upper[i]];
    [lower[i], upper[i]] = [Math.max(lower[i], least), Math.min(upper[i], most)];
    if (lower[i] <= upper[i] && hasSolution(trial)) return true;
    [lower[i], upper[i]] = before;
    return false;
  };
  const close = (i: number): boolean => confine(i, 0, 0);
  const raise = (i: number): boolean =>
    weights[i] > 0 ? confine(i, minPosition, Infinity) : confine(i, -Infinity, -minPosition);
  const settle = (i: number): boolean => (size(i) < minPosition / 2 ? close(i) || raise(i) : raise(i) || close(i));

  // Raising every small position at once could leave no room for the large ones.
  const crowd =
    held.length * minPosition > 1 + ROUNDING && lower.every((least) => least >= 0)
      ? held.length - Math.floor(1 / minPosition + ROUNDING)
      : 0;
  const excess = Math.max(surplus, crowd);
  const wanted = Math.ceil((excess > 0 ? excess : small.length) / 2);
  let changed = 0;
  for (const i of excess > 0 ? held : small) if (changed < wanted && (excess > 0 ? close(i) : settle(i))) changed++;
  if (changed > 0) return { ...constraints, lower, upper };
  const others = [...trial.linear, ...(constraints.distances ?? [])].map(({ name }) => `, ${name}`).join("");
  throw new InfeasibleError(
    `The heuristic found no portfolio that meets ${surplus > 0 ? `maxHoldings ${maxHoldings}` : `minPosition ${minPosition}`} ` +
      `together with the weight bounds${others}. Loosen one of them.`,
  );
}
