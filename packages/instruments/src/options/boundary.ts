// The price below which an American put with a strike of 1 is exercised, by the fixed point of Andersen, Lake and
// Offengenden (2016). It is kept as its squared log distance from its limit at expiry, at Chebyshev nodes in the
// square root of the time left, where it is nearly a polynomial.
import { lazy } from "@tailfolio/core-plugin";
import { normalCdf } from "@tailfolio/core-stats";
import { chebyshevNode, interpolation, sineRule } from "./quadrature.js";

const NODES = 8;
const POINTS = 10;
/** Of the integral that gives the premium. */
export const PREMIUM_POINTS = 12;
const [MOST_STEPS, TOLERANCE] = [40, 1e-5];

export const scheme = lazy(() => {
  const [inner, outer] = [sineRule(POINTS), sineRule(PREMIUM_POINTS)];
  const roots = Array.from({ length: NODES + 1 }, (_, i) => chebyshevNode(i, NODES));
  return {
    inner,
    outer,
    roots,
    toInner: interpolation(
      NODES,
      roots.flatMap((root) => Array.from(inner.points, (point) => root * Math.sqrt(1 - point))),
    ),
    toOuter: interpolation(
      NODES,
      outer.points.map((point) => Math.sqrt(1 - point)),
    ),
  };
});

function distanceAt(weights: Float64Array, row: number, squares: Float64Array): number {
  let square = 0;
  for (let j = 0; j <= NODES; j++) square += weights[row * (NODES + 1) + j] * squares[j];
  return square > 0 ? Math.sqrt(square) : 0;
}

/**
 * Writes the boundary's log at the premium's points to `out`, and then today's. The rate must be above zero.
 * @param squares A neighbour's solution to start from, which becomes this one's; or zeros.
 */
export function exerciseBoundary(
  years: number,
  volatility: number,
  rate: number,
  dividendYield: number,
  out: Float64Array,
  squares: Float64Array = new Float64Array(NODES + 1),
): Float64Array {
  const { inner, roots, toInner, toOuter } = scheme();
  const limit = dividendYield > rate ? Math.log(rate / dividendYield) : 0;
  const drift = rate - dividendYield + (volatility * volatility) / 2;
  if (squares[NODES] === 0) firstGuess(years, volatility, rate, dividendYield, limit, squares);
  const [spans, byRate, byYield] = [0, 1, 2].map(() => new Float64Array((NODES + 1) * POINTS));
  for (let k = POINTS; k < spans.length; k++) {
    const left = years * roots[(k / POINTS) | 0] ** 2;
    spans[k] = left * inner.points[k % POINTS];
    byRate[k] = left * inner.weights[k % POINTS] * rate * Math.exp(-rate * spans[k]);
    byYield[k] = left * inner.weights[k % POINTS] * dividendYield * Math.exp(-dividendYield * spans[k]);
  }
  for (let step = 0, change = 1; step < MOST_STEPS && change > TOLERANCE; step++) {
    change = 0;
    for (let i = 1; i <= NODES; i++) {
      const left = years * roots[i] * roots[i];
      const own = Math.sqrt(squares[i]);
      const whole = volatility * Math.sqrt(left);
      const last = (limit - own + drift * left) / whole;
      let paid = Math.exp(-rate * left) * normalCdf(last - whole);
      let delivered = Math.exp(-dividendYield * left) * normalCdf(last);
      for (let k = i * POINTS; k < (i + 1) * POINTS; k++) {
        const deviation = volatility * Math.sqrt(spans[k]);
        const above = (distanceAt(toInner, k, squares) - own + drift * spans[k]) / deviation;
        paid += byRate[k] * normalCdf(above - deviation);
        if (dividendYield !== 0) delivered += byYield[k] * normalCdf(above);
      }
      const next = paid > 0 && delivered > 0 ? Math.max(limit - Math.log(paid / delivered), 0) : own;
      change = Math.max(change, Math.abs(next - own));
      squares[i] = next * next;
    }
  }
  for (let k = 0; k < PREMIUM_POINTS; k++) out[k] = limit - distanceAt(toOuter, k, squares);
  out[PREMIUM_POINTS] = limit - Math.sqrt(squares[NODES]);
  return squares;
}

/** From the limit at expiry towards the perpetual put's boundary, as Barone-Adesi and Whaley (1987) start. */
function firstGuess(
  years: number,
  volatility: number,
  rate: number,
  dividendYield: number,
  limit: number,
  squares: Float64Array,
): void {
  const variance = volatility * volatility;
  const half = (rate - dividendYield) / variance - 0.5;
  const power = half + Math.sqrt(half * half + (2 * rate) / variance);
  const [near, far] = [Math.exp(limit), power / (1 + power)];
  scheme().roots.forEach((root, i) => {
    const level =
      far + (near - far) * Math.exp((-2 * volatility * root * Math.sqrt(years) * near) / Math.max(near - far, 1e-12));
    squares[i] = (limit - Math.log(level)) ** 2;
  });
}
