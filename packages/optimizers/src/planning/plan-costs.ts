// What links a plan's periods: the costs of each asset's trades and of holding it. A cost model gives only values, so
// each solver takes an approximation that is made finer around its answer until it is exact there.
import type { Vector } from "@tailfolio/core-linalg";
import { PluginError } from "@tailfolio/core-plugin";

export interface PlanCosts<Cost> {
  /** The weights before the first period. */
  readonly held: Vector;
  /** By period and asset, of the change in its weight. */
  readonly trades: readonly (readonly Cost[])[];
  /** By period and asset, of its weight. It spans the asset's bounds. */
  readonly holdings: readonly (readonly Cost[])[];
}

export interface Approximation {
  /** On each side of 0, so that it is exact as it stands. */
  readonly isStraight: boolean;
  /** False if it is exact at this amount already. */
  refineAround(amount: number): boolean;
}

/** Of a convex cost from `least` to `most`, which may have a kink at 0, and curve or bend anywhere else. */
export type Approximator<Cost> = new (cost: (amount: number) => number, least: number, most: number) => Cost;

/** Whether the cost's middle lies on its chord. */
export function isStraightBetween(cost: (amount: number) => number, from: number, to: number, ends: number): boolean {
  return Math.abs(ends / 2 - cost((from + to) / 2)) <= 1e-12 * Math.abs(ends);
}

export function checkRising(before: number, slope: number): void {
  if (!Number.isFinite(slope))
    throw new PluginError("A cost model gave a cost that is not finite.", { code: "plugin-fault" });
  if (slope < before - 1e-5 * Math.abs(slope) - 1e-11)
    throw new PluginError("A plan needs costs that are convex in the amount, which a fee for each order is not.", {
      code: "not-plannable",
      options: ["plan", "costModels"],
    });
}
