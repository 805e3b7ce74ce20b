import type { Distribution } from "@tailfolio/core-stats";
import { Histogram } from "./histogram.js";

const CELLS = 400;
/** In standard deviations. Under t innovations a simple return has no mean unless its tail ends somewhere. */
const REACH = 60;
/** The same, in log return. */
const MOST_MOVE = 10;

/** The simple return of one period, which needs no chain: the log return's own law, on cells that widen into the tails. */
export function nextReturn(logReturn: Distribution): Distribution {
  const scale = Math.sqrt(logReturn.variance);
  const step = (2 * Math.asinh(Math.min(REACH, MOST_MOVE / scale))) / CELLS;
  const edges = new Float64Array(CELLS + 1);
  const probabilities = new Float64Array(CELLS);
  for (let k = 0, below = 0; k <= CELLS; k++) {
    const edge = logReturn.mean + scale * Math.sinh((k - CELLS / 2) * step);
    edges[k] = Math.expm1(edge);
    if (k === 0) continue;
    const level = k === CELLS ? 1 : Math.max(logReturn.cdf(edge), below);
    probabilities[k - 1] = level - below;
    below = level;
  }
  return new Histogram(edges, probabilities);
}
