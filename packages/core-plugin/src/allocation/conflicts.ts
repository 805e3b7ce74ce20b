// Refusing limits that no portfolio meets, by name.
import { type Vector, dot, sum } from "@tailfolio/core-linalg";
import type { Constraints, DistanceConstraint, Limits, LinearConstraint } from "../contract/constraints.js";
import type { DecisionContext } from "../contract/context.js";
import type { Problem } from "../contract/problem.js";
import type { Registry } from "../definitions/registry.js";
import { InfeasibleError, InputError } from "../errors.js";
import { periodicRate } from "../returns.js";
import { suggest } from "../suggest.js";
import { meansOf } from "../views/derived.js";
import { distanceBetween, interestOn } from "./feasibility.js";
import { constraintsOf } from "./lay-out.js";
import { limitsSchema } from "./limits.js";
import { resolveLimits } from "./named-limits.js";
import { byVariable, polytopeOf, weightsAt } from "./polytope.js";
import { lowestVertex } from "./vertex.js";

const ROUNDING = 1e-10;
export const rounded = (value: number): number => Number(value.toPrecision(4));
export const list = (names: readonly string[]): string =>
  names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)}` : names[0];

/** The request's keys behind some limits, each once. */
export const optionsOf = (limits: readonly { readonly option?: string }[]): string[] => [
  ...new Set(limits.flatMap(({ option }) => option ?? [])),
];

/**
 * Refuses limits that are malformed, name an unknown asset or conflict. Call it once, with all of a study's assets.
 * With a registry, it also refuses unknown measures and constraints.
 */
export function checkLimits(limits: Limits, assets: readonly string[], registry?: Registry): void {
  checkLimitTerms(limits, assets, registry);
  const constraints = constraintsOf(limits, assets);
  refuseConflicts(constraints, assets);
  refuseHoldingConflicts(limits, constraints);
}

/** `checkLimits` without asking whether any fully invested portfolio could meet them. */
export function checkLimitTerms(limits: Limits, assets: readonly string[], registry?: Registry): void {
  checkLimitValues(limits);
  const unknown = unknownAssetIn(limits, assets);
  if (unknown) throw new InputError(unknown, { code: "unknown-asset", options: ["limits"] });
  if (limits.maxLeverage !== undefined && limits.targetVolatility === undefined)
    throw new InputError("The limit maxLeverage only caps targetVolatility. Set that too, or leave it out.", {
      code: "bad-option",
      options: ["limits.maxLeverage", "limits.targetVolatility"],
    });
  if (limits.maxNodes !== undefined && limits.maxHoldings === undefined && !limits.minPosition)
    throw new InputError("The limit maxNodes acts only with maxHoldings or minPosition. Set one, or leave it out.", {
      code: "bad-option",
      options: ["limits.maxNodes"],
    });
  if (registry) resolveLimits(limits, registry);
}

function checkLimitValues(limits: Limits): void {
  const issue = limitsSchema.safeParse(limits).error?.issues[0];
  if (issue)
    throw new InputError(
      `Cannot use the limits${issue.path.length ? ` at ${issue.path.join(".")}` : ""}. ${issue.message}.`,
      { code: "bad-option", options: [["limits", ...issue.path.slice(0, 1)].join(".")] },
    );
}

/** What to say of the first name in the limits that is not among the assets, if there is one. */
export function unknownAssetIn(limits: Limits, assets: readonly string[]): string | undefined {
  const named = [
    ...Object.keys(limits.bounds ?? {}),
    ...Object.values(limits.groups ?? {}).flatMap((group) => group.assets),
    ...(limits.linear ?? []).flatMap((limit) => Object.keys(limit.coefficients)),
  ];
  const known = new Set(named.length > 0 ? assets : []);
  const unknown = named.find((asset) => !known.has(asset));
  return unknown === undefined
    ? undefined
    : `The limits name "${unknown}", which is not an asset. ${suggest(unknown, assets)}`;
}

export function refuseConflicts(constraints: Constraints, assets: readonly string[]): void {
  const { lower, upper, budget = 1, linear = [], distances = [] } = constraints;
  const crossed = lower.findIndex((least, i) => least > upper[i]);
  if (crossed >= 0) {
    throw new InfeasibleError(
      `The minimum weight of ${assets[crossed]}, ${lower[crossed]}, is above its maximum weight, ${upper[crossed]}. Change one of them.`,
      { code: "conflicting-limits", options: ["limits.minWeight", "limits.maxWeight"], assets: [assets[crossed]] },
    );
  }
  const describe = (side: string, bounds: Vector): string =>
    bounds.every((bound) => bound === bounds[0])
      ? `A ${side} weight of ${bounds[0]} on each of ${bounds.length} assets sums to ${rounded(sum(bounds))}, but the weights must sum to ${budget}.`
      : `The assets' ${side} weights sum to ${rounded(sum(bounds))}, but the weights must sum to ${budget}.`;
  const even = budget === 0 ? "0" : `${budget}/${assets.length}`;
  if (budget === 0 && lower.every((least) => least >= 0))
    throw new InfeasibleError("A budget of 0 needs short positions. Give a negative minWeight, such as -0.1.", {
      code: "conflicting-limits",
      options: ["limits.minWeight"],
    });
  if (sum(upper) < budget - ROUNDING)
    throw new InfeasibleError(`${describe("maximum", upper)} Raise the maximum to ${even} or more, or add assets.`, {
      code: "conflicting-limits",
      options: ["limits.maxWeight"],
    });
  if (sum(lower) > budget + ROUNDING)
    throw new InfeasibleError(`${describe("minimum", lower)} Lower the minimum to ${even} or less.`, {
      code: "conflicting-limits",
      options: ["limits.minWeight"],
    });
  const reversed = linear.find((row) => row.lower > row.upper);
  if (reversed)
    throw new InfeasibleError(`Nothing meets ${reversed.name}: its min is above its max. Change one.`, {
      code: "conflicting-limits",
      options: optionsOf([reversed]),
    });
  if (linear.length + distances.length > 0 && !hasSolution(constraints)) throw conflictIn(constraints);
}

export function hasSolution(constraints: Constraints): boolean {
  return lowestVertex(polytopeOf(constraints)) !== undefined;
}

/** Drops each limit without which the rest still conflict. Every one that is left is at fault (Chinneck's filter). */
function conflictIn(constraints: Constraints): InfeasibleError {
  const without = (from: Constraints, limit: object): Constraints => ({
    ...from,
    linear: from.linear?.filter((other) => other !== limit),
    distances: from.distances?.filter((other) => other !== limit),
  });
  const limitsIn = ({ linear = [], distances = [] }: Constraints): (LinearConstraint | DistanceConstraint)[] => [
    ...linear,
    ...distances,
  ];
  let core = constraints;
  for (const limit of limitsIn(constraints)) if (!hasSolution(without(core, limit))) core = without(core, limit);
  const faults = limitsIn(core);
  const last = faults[faults.length - 1];
  const others = without(core, last);
  const attainable =
    "centre" in last
      ? `no less than ${rounded(leastDistance(others, last.centre))}`
      : rangeOf(others, last.coefficients).map(rounded).join(" to ");
  return new InfeasibleError(
    `No ${constraints.budget === undefined ? "fully invested portfolio" : `portfolio with a budget of ${constraints.budget}`} meets ${list([...faults.map(({ name }) => name), "the weight bounds"])} together. ` +
      `The others allow ${attainable} for ${last.name}. Loosen one of them.`,
    { code: "conflicting-limits", options: optionsOf(faults) },
  );
}

/** The feasible weights with the most coefficients' w. The constraints must have a solution. */
function highest(constraints: Constraints, coefficients: Vector): Vector {
  const polytope = polytopeOf(constraints);
  const slopes = byVariable(polytope, coefficients).map((value) => -value);
  return weightsAt(polytope, lowestVertex(polytope, slopes) as Vector);
}

export function leastDistance(constraints: Constraints, centre: Vector): number {
  const polytope = polytopeOf({ ...constraints, cost: { rate: 1, holdings: centre } });
  return distanceBetween(weightsAt(polytope, lowestVertex(polytope, polytope.cost.slopes) as Vector), centre);
}

/** The least and the most that coefficients' w can be. The constraints must have a solution. */
export function rangeOf(constraints: Constraints, coefficients: Vector): [number, number] {
  const extreme = (sign: number): number =>
    dot(
      coefficients,
      highest(
        constraints,
        coefficients.map((value) => sign * value),
      ),
    );
  return [extreme(-1), extreme(1)];
}

export function refuseHoldingConflicts(
  { maxHoldings, minPosition = 0 }: Limits,
  { lower, upper, budget = 1 }: Constraints,
): void {
  if (maxHoldings === undefined && minPosition === 0) return;
  const forced = lower.filter((least, i) => least > 0 || upper[i] < 0).length;
  const caps = upper
    .filter((cap) => cap >= minPosition)
    .sort()
    .reverse();
  let [needed, room] = [0, 0];
  while (room < budget - ROUNDING && needed < caps.length) room += caps[needed++];
  const fewest = Math.max(needed, forced);
  if (maxHoldings !== undefined && fewest > maxHoldings) {
    throw new InfeasibleError(
      `The weight bounds need at least ${fewest} holdings, but maxHoldings is ${maxHoldings}. Raise it, or loosen the bounds.`,
      { code: "conflicting-limits", options: ["limits.maxHoldings"] },
    );
  }
  if (room < budget - ROUNDING || (lower.every((least) => least >= 0) && fewest * minPosition > budget + ROUNDING)) {
    throw new InfeasibleError(
      `No positions of at least minPosition ${minPosition} both fit the weight bounds and sum to ${budget}. Lower it, or loosen the bounds.`,
      { code: "conflicting-limits", options: ["limits.minPosition"] },
    );
  }
}

/** A return over the forecast's horizon, as the yearly rate in which users state it. */
export function describeYearly(value: number, horizon: number, { periodsPerYear }: DecisionContext): string {
  return String(rounded(periodicRate(Math.max(value, -1), horizon, periodsPerYear)));
}

export const MIN_MEAN = { name: "the minimum return", option: "objective" };

export function minMeanConstraint(means: Vector, minMean: number): LinearConstraint {
  return { ...MIN_MEAN, coefficients: means, lower: minMean, upper: Infinity };
}

/**
 * The problem's constraints with its `minMean` among them, for a solver that takes the mean to be linear in the
 * weights. Refuses a minimum that is out of reach, with the attainable range.
 */
export function constraintsWithMinMean(problem: Problem, context: DecisionContext): Constraints {
  const { forecast, constraints, minMean } = problem;
  if (minMean === undefined) return constraints;
  const means = meansOf(forecast);
  const [least, most] = rangeOf(constraints, means);
  if (minMean > most + ROUNDING * (most - least)) {
    const interest = interestOn(constraints, context);
    const [wanted, from, to] = [minMean, least, most].map((value) =>
      describeYearly(value + interest, forecast.horizon, context),
    );
    throw new InfeasibleError(
      `The minimum return of ${wanted} a year is out of reach: the attainable range within the limits is ${from} to ${to}. Lower it, or loosen the limits.`,
      { code: "out-of-reach", options: ["objective"] },
    );
  }
  if (minMean <= least) return constraints;
  return { ...constraints, linear: [...(constraints.linear ?? []), minMeanConstraint(means, Math.min(minMean, most))] };
}
