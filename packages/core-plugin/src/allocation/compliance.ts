// How given weights stand to the limits that `allocate` would keep.
import { type Vector, dot, filled, sum } from "@tailfolio/core-linalg";
import type { ConstraintRow } from "../contract/constraint.js";
import type { Benchmark, Limits, Range } from "../contract/constraints.js";
import { lazy } from "../lazy.js";
import type { Compliance } from "../results/desk-result.js";
import { measureName } from "../views/law-risk.js";
import { benchmarkOf } from "./benchmark.js";
import { rowsOf } from "./constraint-rows.js";
import { distanceBetween } from "./feasibility.js";
import { constraintsIn } from "./mandate-constraints.js";
import { type ResolvedLimits, resolveLimits } from "./named-limits.js";
import type { AllocationRequest } from "./request.js";

export type LimitCheck = Compliance["checks"][number];

/** An optimum stands on its limits, and may pass them by this much through rounding. */
const NEGLIGIBLE = 1e-7;
/** Prices move, so no book meets an equality to the cent. */
const BAND = 0.01;

/** A check for each finite side of the range. */
export function checksOf(
  name: string,
  value: number,
  { min, max }: Range,
  unit: LimitCheck["unit"] = "share",
): LimitCheck[] {
  return (["min", "max"] as const).flatMap((side) => {
    const limit = side === "min" ? min : max;
    if (limit === undefined || !Number.isFinite(limit)) return [];
    const excess = side === "max" ? value - limit : limit - value;
    // A cap below zero, like a floor above it, is used up as the value comes toward zero.
    const ratio = (side === "max") === limit > 0 ? value / limit : limit / value;
    const used = limit !== 0 && ratio >= 0 && Number.isFinite(ratio) ? ratio : undefined;
    return { name, value, limit, side, unit, used, breached: !(excess <= NEGLIGIBLE * Math.max(1, Math.abs(limit))) };
  });
}

/**
 * Only the limits that are given are checked, so none says that the weights are long or fully invested. Turnover is
 * counted from `context.holdings`, if there are any.
 */
export function checkCompliance(
  request: Omit<AllocationRequest, "objective" | "benchmark">,
  weights: Vector,
  given?: Benchmark,
): LimitCheck[] {
  const { forecast, context, registry } = request;
  const limits = resolveLimits(request.limits ?? {}, registry);
  const benchmark = lazy(() => given ?? benchmarkOf(undefined, forecast, context));
  const setting = { ...context, budget: sum(weights), benchmark };
  const check = (some: ResolvedLimits, name?: string, unit: LimitCheck["unit"] = "share", scale = 1): LimitCheck[] =>
    constraintsIn(some)
      .flatMap((constraint) => rowsOf(constraint, forecast, setting))
      .flatMap((row) => rowChecks({ ...row, name: name ?? row.name }, forecast.assets, weights, unit, scale));
  const { maxRisk = [], maxTrackingError, maxActiveWeight, maxActiveShare, minBeta, maxBeta, ...others } = limits;
  const { targetVolatility, maxTurnover } = limits;
  const yearly = (): number =>
    Math.sqrt((forecast.portfolio(weights).variance * context.periodsPerYear) / forecast.horizon);
  return [
    weightChecks(limits, forecast.assets, weights),
    context.holdings ? checksOf("turnover", distanceBetween(weights, context.holdings), { max: maxTurnover }) : [],
    targetVolatility === undefined ? [] : checksOf("volatility, a year", yearly(), { max: targetVolatility }),
    maxRisk.flatMap((cap) => check({ maxRisk: [cap] }, measureName(cap.measure))),
    check({ maxTrackingError }, "tracking error, a year"),
    check({ maxActiveWeight }, "near the benchmark's"),
    check({ maxActiveShare }, "active share", "share", 0.5),
    check({ minBeta, maxBeta }, "beta", "number"),
    check(others, undefined, "number"),
  ].flat();
}

function weightChecks(limits: Limits, assets: readonly string[], weights: Vector): LimitCheck[] {
  const { minWeight, maxWeight, minPosition, budget, groups = {}, linear = [] } = limits;
  const bounds = new Map(Object.entries(limits.bounds ?? {}));
  const weightOf = new Map(assets.map((asset, j) => [asset, weights[j]]));
  const held = [...weightOf].filter(([, weight]) => weight !== 0);
  const total = (terms: readonly (readonly [string, number])[]): number =>
    sum(terms.map(([asset, coefficient]) => coefficient * (weightOf.get(asset) ?? 0)));
  const gross = distanceBetween(weights, filled(weights.length, 0));
  return [
    [...weightOf].flatMap(([asset, weight]) => {
      const { min = minWeight, max = maxWeight } = bounds.get(asset) ?? {};
      const own = checksOf(`the weight of ${asset}`, weight, { min, max });
      return own.filter(({ breached }) => weight !== 0 || breached || bounds.has(asset));
    }),
    held.flatMap(([asset, weight]) => checksOf(`the size of ${asset}`, Math.abs(weight), { min: minPosition })),
    Object.entries(groups).flatMap(([name, group]) =>
      checksOf(`the group ${name}`, total([...new Set(group.assets)].map((asset) => [asset, 1])), group),
    ),
    linear.flatMap((row, k) =>
      checksOf(`the linear limit ${row.name ?? k + 1}`, total(Object.entries(row.coefficients)), row, "number"),
    ),
    checksOf("gross exposure", gross, { max: limits.maxGross }),
    checksOf("net exposure", sum(weights), { max: limits.maxLeverage }),
    budget === undefined
      ? []
      : checksOf("the distance from the budget", Math.abs(sum(weights) - budget), { max: BAND }),
    checksOf("the number of holdings", held.length, { max: limits.maxHoldings }, "number"),
  ].flat();
}

function rowChecks(
  row: ConstraintRow,
  assets: readonly string[],
  weights: Vector,
  unit: LimitCheck["unit"],
  scale: number,
): LimitCheck[] {
  const { name } = row;
  if ("bounds" in row)
    return assets.flatMap((asset, j) =>
      checksOf(`the weight of ${asset}, ${name}`, weights[j], {
        min: row.bounds.lower?.[j],
        max: row.bounds.upper?.[j],
      }),
    );
  if ("coefficients" in row && row.lower === row.upper)
    return checksOf(
      `the distance from ${name}`,
      Math.abs(dot(row.coefficients, weights) - row.lower),
      { max: BAND },
      unit,
    );
  if ("coefficients" in row)
    return checksOf(name, dot(row.coefficients, weights), { min: row.lower, max: row.upper }, unit);
  if ("centre" in row)
    return checksOf(name, scale * distanceBetween(weights, row.centre), { max: scale * row.limit }, unit);
  const { stated = (value: number): number => value } = row;
  return checksOf(name, stated(row.at(weights)), { max: stated(row.limit) }, unit);
}
