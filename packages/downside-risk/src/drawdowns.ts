import type { Vector } from "@tailfolio/core-linalg";
import { discrete } from "@tailfolio/core-stats";

/** How far the summed returns are below their peak after each period. The start counts as a peak. `out` may be `returns`. */
export function drawdowns(returns: Vector, out: Vector = new Float64Array(returns.length)): Vector {
  for (let t = 0, depth = 0; t < returns.length; t++) out[t] = depth = Math.max(depth - returns[t], 0);
  return out;
}

export function meanOfWorst(losses: Vector, alpha: number): number {
  return discrete(losses).tailMean("upper", alpha);
}
