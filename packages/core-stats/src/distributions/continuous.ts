// What a continuous law can fall back on where it has no closed form.
import { normalQuantile } from "../normal-functions.js";
import { integrate } from "../quadrature.js";
import { power } from "../special-functions.js";
import type { ContinuousDistribution } from "./distribution.js";

type Shape = Pick<ContinuousDistribution, "mean" | "variance" | "cdf" | "density">;

const scaleOf = (law: Shape): number => (Number.isFinite(law.variance) ? Math.sqrt(law.variance) : 1);

/** Inverts the cdf by Newton's method, kept inside a bracket that widens until it holds the root. */
export function quantileByNewton(
  law: Shape,
  p: number,
  start: number = law.mean + scaleOf(law) * normalQuantile(p),
): number {
  if (p <= 0 || p >= 1) return p <= 0 ? -Infinity : Infinity;
  const scale = scaleOf(law);
  let low = -Infinity,
    high = Infinity,
    reach = scale,
    x = start;
  for (let iteration = 0; iteration < 200; iteration++) {
    const excess = law.cdf(x) - p;
    if (excess === 0) return x;
    if (excess > 0) high = x;
    else low = x;
    const step = excess / law.density(x);
    if (Math.abs(step) <= 1e-12 * (scale + Math.abs(x))) return x - step;
    if (x - step > low && x - step < high && Math.abs(step) <= reach) x -= step;
    else if (Number.isFinite(high - low)) x = (low + high) / 2;
    else x -= Math.sign(excess) * (reach *= 2);
  }
  return x;
}

/** E[max(target - X, 0)^degree] by quadrature of the density, split at `peak`, where it may have a kink. */
export function partialMomentByQuadrature(law: Shape, degree: number, target: number, peak: number = law.mean): number {
  if (degree === 0) return law.cdf(target);
  const scale = scaleOf(law);
  const integrand = (u: number): number => power(u, degree) * law.density(target - scale * u);
  const split = Math.max((target - peak) / scale, 0);
  return power(scale, degree + 1) * (integrate(integrand, 0, split) + integrate(integrand, split, Infinity));
}

/** Both tail means follow from the quantile and the first partial moment. */
export function tailMeanFromPartialMoment(
  law: Pick<ContinuousDistribution, "mean" | "quantile" | "lowerPartialMoment">,
  side: "lower" | "upper",
  alpha: number,
): number {
  if (alpha >= 1) return law.mean;
  const edge = law.quantile(side === "lower" ? alpha : 1 - alpha);
  const shortfall = law.lowerPartialMoment(1, edge);
  return side === "lower" ? edge - shortfall / alpha : edge + (law.mean - edge + shortfall) / alpha;
}

/** Keeps the last answer: a tail mean asks for the quantile that VaR just did, and a backtest for the same one every period. */
export function rememberingLast(quantile: (p: number) => number): (p: number) => number {
  let asked = NaN;
  let answer = NaN;
  return (p) => {
    if (p !== asked) answer = quantile(p);
    asked = p;
    return answer;
  };
}
