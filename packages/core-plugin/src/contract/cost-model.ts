import type { Vector } from "@tailfolio/core-linalg";
import type { Context } from "./context.js";

/** Sure losses over the horizon, as shares of wealth. Each is convex, and 0 at 0. `asset` is a column of the forecast. */
export interface ObjectiveCosts {
  /** Of changing the asset's weight by `change`, from `context.holdings`. */
  trade?(asset: number, change: number): number;
  hold?(asset: number, weight: number): number;
}

/** What is known when a cost is charged. It holds nothing later than that moment. */
export interface CostContext {
  readonly periodsPerYear: number;
  /** As a multiple of the wealth at the start. */
  readonly wealth: number;
  /** The asset's simple returns in the last `periods` rows, oldest first, without those that are missing. */
  recent(asset: string, periods: number): Vector;
  /** The same of the series `asset` in the side data `name`, such as its traded value. Empty if there is none. */
  side(name: string, asset: string, periods: number): Vector;
}

/**
 * What trading and holding cost. The ledger charges it, and a cost-aware objective is charged the very same.
 * Amounts and costs are fractions of wealth. A cost is 0 for an amount of 0 and never negative. An objective also
 * needs it convex in the amount, which a fee for each order is not.
 */
export interface CostModel {
  /** The names of the side data that it reads. */
  readonly sideData?: readonly string[];
  /** Before any work: refuses with an `InputError` what it could never price, and notes what the user should know. */
  check?(assets: readonly string[], note: Context["note"]): void;
  /** The cost of changing an asset's weight by `change`, which is negative for a sale. */
  trade?(change: number, asset: string, context: CostContext): number;
  /** The cost of holding `weight` of an asset for one period. It is negative for a short position. */
  hold?(weight: number, asset: string, context: CostContext): number;
  /** The cost, beyond the risk-free rate, of holding `weight` in cash for one period. It is negative when borrowing. */
  cash?(weight: number, context: CostContext): number;
}
