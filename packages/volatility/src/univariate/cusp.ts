import { type LogLikelihood, type Maximum, maximiseLikelihood } from "@tailfolio/core-stats";

const MAX_ROUNDS = 6;
/** Moves of the mean, in standard deviations of the series: from within a cusp to about a standard error. */
const PROBES = [1e-5, 1e-4, 1e-3, 4e-3, 0.015, 0.05].flatMap((size) => [size, -size]);
/** In log-likelihood. */
const NEGLIGIBLE = 1e-3;

/**
 * Finishes a climb that stalled because the likelihood has a corner in the mean wherever a residual is zero. Under APARCH
 * with delta below 1 its slope there is even infinite. The rest is smooth, so it is climbed with the first `meanCount`
 * coordinates held, in turn with probes of those. The point is a peak once neither gains.
 */
export function finishOnCusp(
  likelihood: LogLikelihood,
  stalled: Maximum,
  meanCount: number,
  tolerance: number,
): Maximum {
  const { lower, upper, limits } = likelihood;
  const gradient = stalled.point.slice();
  let { point } = stalled;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const held = (bounds: Float64Array): Float64Array => bounds.map((bound, i) => (i < meanCount ? point[i] : bound));
    const rest: LogLikelihood = {
      lower: held(lower),
      upper: held(upper),
      limits,
      evaluate(at, slopes) {
        const value = likelihood.evaluate(at, slopes);
        slopes.fill(0, 0, meanCount);
        return value;
      },
      information: likelihood.information?.bind(likelihood),
    };
    const peak = maximiseLikelihood(rest, point, { tolerance });
    if (!peak.converged) return peak.value > stalled.value ? peak : stalled;
    let best = peak.value + NEGLIGIBLE;
    point = peak.point;
    for (let i = 0; i < meanCount; i++) {
      for (const probe of PROBES) {
        const moved = peak.point.map((value, j) =>
          j === i ? Math.min(Math.max(value + probe, lower[i]), upper[i]) : value,
        );
        const value = likelihood.evaluate(moved, gradient);
        if (value > best) [best, point] = [value, moved];
      }
    }
    if (point === peak.point) return peak;
    stalled = { ...peak, converged: false };
  }
  return stalled;
}
