import type { Vector } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";
import { type Distribution, discrete, locationScale } from "@tailfolio/core-stats";
import type { Dynamics } from "@tailfolio/volatility";
import { processOf } from "./chain.js";
import type { Grid } from "./grid.js";
import { Histogram } from "./histogram.js";
import { matchedChain } from "./matched-grid.js";
import { nearestChain } from "./nearest-grid.js";
import { nextReturn } from "./next-return.js";
import { propagate } from "./propagate.js";

/** The distribution of the simple return over `horizon` periods, the first of which has `variance`. */
export function horizonReturn(dynamics: Dynamics, variance: number, horizon: number, grid: Grid): Distribution {
  if (horizon === 1 && grid.kind === "accurate")
    return nextReturn(locationScale(dynamics.innovations, dynamics.mean, Math.sqrt(variance)));
  const chain = (grid.kind === "paper" ? nearestChain : matchedChain)(processOf(dynamics, variance), horizon, grid);
  const probabilities = propagate(chain, horizon);
  const returnAt = (state: number): number =>
    Math.expm1(horizon * dynamics.mean + (state - chain.startWealth) * chain.cell);
  const states = (count: number, offset: number): Vector => {
    const returns = new Float64Array(count);
    for (let state = 0; state < count; state++) returns[state] = returnAt(state + offset);
    return returns;
  };
  if (!(returnAt(chain.wealthStates) < 1e60))
    throw new InputError(
      `Wealth grows too large to follow for ${horizon} periods. Shorten the horizon, and check that returns are in decimals.`,
      { code: "forecast-explodes", options: ["horizon"] },
    );
  if (grid.kind === "paper") return discrete(states(chain.wealthStates, 0), probabilities);
  // Cells are uniform in the simple return, not in its log, which would raise the mean by cell² / 12.
  return new Histogram(states(chain.wealthStates + 1, -0.5 - chain.cell / 12), sharpened(probabilities));
}

/** Spreading each state over its cell adds cell² / 12 to the variance. One step of diffusion backward takes it off. */
function sharpened(probabilities: Vector): Vector {
  const result = probabilities.slice();
  for (let k = 1; k < result.length; k++) {
    const [left, right] = [probabilities[k - 1], probabilities[k]];
    // Each neighbour takes at most half of a cell's mass, so that none goes negative.
    const flow = Math.min(Math.max((right - left) / 24, -right / 2), left / 2);
    result[k - 1] -= flow;
    result[k] += flow;
  }
  return result;
}
