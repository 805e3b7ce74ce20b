import { type Vector, unitVector } from "@tailfolio/core-linalg";
import type { Constraints, Limits } from "../contract/constraints.js";
import type { Problem } from "../contract/problem.js";
import { InfeasibleError } from "../errors.js";
import { meansOf } from "../views/derived.js";
import { hasSolution, minMeanConstraint, rangeOf } from "./conflicts.js";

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
  const { budget = 1 } = constraints;
  const floor = minMean !== undefined && forecast.moments ? [minMeanConstraint(meansOf(forecast), minMean)] : [];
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
    held.length * minPosition > budget + ROUNDING && lower.every((least) => least >= 0)
      ? held.length - Math.floor(budget / minPosition + ROUNDING)
      : 0;
  const excess = Math.max(surplus, crowd);
  const wanted = Math.ceil((excess > 0 ? excess : small.length) / 2);
  let changed = 0;
  for (const i of excess > 0 ? held : small) if (changed < wanted && (excess > 0 ? close(i) : settle(i))) changed++;
  if (changed > 0) return { ...constraints, lower, upper };
  throw new InfeasibleError("The heuristic for the holdings came to a dead end.", {
    code: "conflicting-limits",
    options: ["limits.maxHoldings", "limits.minPosition"],
  });
}

/** A phrase for each of `maxHoldings` and `minPosition` that the weights break. */
export function holdingBreaches({ maxHoldings = Infinity, minPosition = 0 }: Limits, weights: Vector): string[] {
  const held = weights.filter((weight) => weight !== 0);
  const small = held.filter((weight) => Math.abs(weight) < minPosition - ROUNDING).length;
  return [
    ...(held.length > maxHoldings ? [`${held.length} holdings, over maxHoldings ${maxHoldings}`] : []),
    ...(small > 0 ? [`${small} under minPosition ${minPosition}`] : []),
  ];
}

/**
 * Bounds that close the smallest of the `held` positions, as far as the constraints' turnover allows, where
 * `maxHoldings` and `minPosition` cannot be met in one step. Nothing new is bought.
 */
export function approachHoldings(limits: Limits, constraints: Constraints, held: Vector): Constraints {
  const { maxHoldings = Infinity, minPosition = 0 } = limits;
  const trial = { ...constraints, lower: constraints.lower.slice(), upper: constraints.upper.slice() };
  const { lower, upper } = trial;
  const order = Array.from(held.keys()).sort((a, b) => Math.abs(held[a]) - Math.abs(held[b]));
  order.forEach((i, rank) => {
    const surplus = rank < held.length - maxHoldings;
    if (held[i] !== 0 && !surplus && Math.abs(held[i]) >= minPosition) return;
    const [least, most] = rangeOf(trial, unitVector(held.length, i));
    if (least <= ROUNDING && most >= -ROUNDING) lower[i] = upper[i] = 0;
    else if (least > 0) upper[i] = Math.min(least + ROUNDING, upper[i]);
    else lower[i] = Math.max(most - ROUNDING, lower[i]);
  });
  return trial;
}
