// A plan over several periods, as both of its solvers take it.
import type { Vector } from "@tailfolio/core-linalg";
import type { Pieces } from "./pieces.js";

/** What links the periods: the costs of each asset's trades and of holding it. */
export interface PlanCosts<Cost extends Pieces = Pieces> {
  /** The weights before the first period. */
  readonly held: Vector;
  /** By period and asset, of the change in its weight. */
  readonly trades: readonly (readonly Cost[])[];
  /** By period and asset, of its weight. The outer knots are its bounds. */
  readonly holdings: readonly (readonly Cost[])[];
}
