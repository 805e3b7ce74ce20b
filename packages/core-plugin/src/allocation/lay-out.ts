import { type Vector, filled, sum } from "@tailfolio/core-linalg";
import type { Constraints, DistanceConstraint, Limits, LinearConstraint, Range } from "../contract/constraints.js";

/** Holdings that sum to less than this are all cash. */
const UNINVESTED = 1e-9;

/** The `option` of the limit on turnover, which is the one that may keep the others out of reach. */
export const TURNOVER = "limits.maxTurnover";

/** The convex limits, for these assets in this order. Other assets are skipped, and so is a limit on none but them. */
export function constraintsOf(limits: Limits, assets: readonly string[], holdings?: Vector): Constraints {
  const lower = filled(assets.length, limits.minWeight ?? 0);
  const upper = filled(assets.length, limits.maxWeight ?? 1);
  const bounds = new Map(Object.entries(limits.bounds ?? {}));
  assets.forEach((asset, i) => {
    lower[i] = bounds.get(asset)?.min ?? lower[i];
    upper[i] = bounds.get(asset)?.max ?? upper[i];
  });
  const linear = [
    ...Object.entries(limits.groups ?? {}).map(([name, group]) =>
      linearConstraint(
        `the group ${name}`,
        "limits.groups",
        group,
        assets,
        new Map(group.assets.map((asset) => [asset, 1])),
      ),
    ),
    ...(limits.linear ?? []).map((limit, k) =>
      linearConstraint(
        `the linear limit ${limit.name ?? k + 1}`,
        "limits.linear",
        limit,
        assets,
        new Map(Object.entries(limit.coefficients)),
      ),
    ),
  ].flat();
  const { budget, maxGross, maxTurnover, tradingCost } = limits;
  const distances: DistanceConstraint[] = [];
  if (maxGross !== undefined)
    distances.push({
      name: `maxGross ${maxGross}`,
      option: "limits.maxGross",
      centre: filled(assets.length, 0),
      limit: maxGross,
    });
  const held = investedPart(limits, holdings);
  if (held && maxTurnover !== undefined)
    distances.push({ name: `maxTurnover ${maxTurnover}`, option: TURNOVER, centre: held, limit: maxTurnover });
  const cost = held && tradingCost ? { rate: tradingCost, holdings: held } : undefined;
  return { lower, upper, budget, linear, distances, cost };
}

/** The holdings as the limits see them: scaled to sum to 1, unless a budget says how much is invested. */
export function investedPart({ budget = 1 }: Limits, holdings: Vector | undefined): Vector | undefined {
  if (!holdings?.some((weight) => weight !== 0)) return undefined;
  if (budget !== 1) return holdings;
  const invested = sum(holdings);
  return invested > UNINVESTED ? holdings.map((weight) => weight / invested) : undefined;
}

export function describeRange({ min, max }: Range): string {
  return [min === undefined ? [] : `at least ${min}`, max === undefined ? [] : `at most ${max}`].flat().join(", ");
}

function linearConstraint(
  name: string,
  option: string,
  { min, max }: Range,
  assets: readonly string[],
  coefficients: ReadonlyMap<string, number>,
): LinearConstraint[] {
  if (coefficients.size > 0 && !assets.some((asset) => coefficients.has(asset))) return [];

  return [
    {
      name: `${name} (${describeRange({ min, max })})`,
      option,
      coefficients: Float64Array.from(assets, (asset) => coefficients.get(asset) ?? 0),
      lower: min ?? -Infinity,
      upper: max ?? Infinity,
    },
  ];
}
