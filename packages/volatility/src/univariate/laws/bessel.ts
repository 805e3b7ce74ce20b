import type { Vector } from "@tailfolio/core-linalg";
import { lazy } from "@tailfolio/core-plugin";

/** The table runs over ln x. Outside it the function is as good as straight. */
const [FIRST, STEP, CELLS] = [-6, 1 / 48, 1056];

/** ln(e^x K1(x)) and its slope in ln x, from K_n(x) = the integral of exp(-x cosh t) cosh(n t), by the trapezoid rule. */
const table = lazy(() => {
  const nodes = new Float64Array(2 * (CELLS + 1));
  for (let node = 0; node <= CELLS; node++) {
    const x = Math.exp(FIRST + node * STEP);
    const width = Math.min(0.25, 0.5 / Math.sqrt(x));
    let first = 0.5,
      gap = 0;
    for (let t = width, height = 1; height > 1e-18; t += width) {
      const rise = 2 * Math.sinh(t / 2) ** 2;
      height = Math.exp(-x * rise);
      first += height * (1 + rise);
      gap += height * rise;
    }
    nodes[2 * node] = Math.log(first * width);
    nodes[2 * node + 1] = (x * gap) / first - 1;
  }
  return nodes;
});

/** ln(e^x K1(x)) at x = exp(`logX`), to ten digits. Writes its slope in `logX` to `out[0]`. */
export function logScaledBessel(logX: number, out: Vector): number {
  const nodes = table();
  const position = (logX - FIRST) / STEP;
  const cell = Math.min(Math.max(position | 0, 0), CELLS - 1);
  const s = Math.min(Math.max(position - cell, 0), 1);
  const left = nodes[2 * cell + 1] * STEP,
    right = nodes[2 * cell + 3] * STEP,
    rise = nodes[2 * cell + 2] - nodes[2 * cell];
  const square = 3 * rise - 2 * left - right,
    cube = left + right - 2 * rise;
  const slope = left + s * (2 * square + 3 * s * cube);
  out[0] = slope / STEP;
  return nodes[2 * cell] + s * (left + s * (square + s * cube)) + slope * (position - cell - s);
}
