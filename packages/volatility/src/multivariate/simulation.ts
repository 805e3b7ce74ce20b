import type { Paths, SeriesFit } from "@tailfolio/core-plugin";
import type { Random } from "@tailfolio/core-stats";
import { walkerOf } from "../walker.js";
import type { CorrelationFilter } from "./correlation/recursion.js";
import { correlationWalker } from "./correlation/walkers.js";
import type { ShockSource } from "./joint-law.js";

export type PathSampler = (count: number, random: Random) => Paths;

/** Draws paths along which every variance and correlation answers to the path's own shocks. */
export function pathSampler(
  fits: readonly SeriesFit[],
  filter: CorrelationFilter,
  source: ShockSource,
  horizon: number,
): PathSampler {
  const n = fits.length;
  const walkers = fits.map((fit) => walkerOf(fit, horizon));
  const correlations = source.correlated ? undefined : correlationWalker(filter, horizon);
  const { margins, widening = 1 } = source;
  const [drawn, residuals] = [new Float64Array(n), new Float64Array(n)];
  const shocks = correlations ? new Float64Array(n) : drawn;
  return (count, random) => {
    const data = new Float64Array(count * horizon * n);
    for (let path = 0, at = 0; path < count; path++) {
      for (let i = 0; i < n; i++) walkers[i].restart();
      correlations?.restart();
      for (let t = 0; t < horizon; t++) {
        const radius = source.draw(random, drawn);
        const more = t + 1 < horizon;
        correlations?.correlate(drawn, radius, random, shocks);
        for (let i = 0; i < n; i++) {
          const walker = walkers[i];
          const residual = (residuals[i] = Math.sqrt(walker.variance) * (margins ? margins[i](shocks[i]) : shocks[i]));
          data[at++] = walker.mean + widening * residual;
          if (more) walker.observe(walker.mean + residual, random);
        }
        if (more) correlations?.observe(shocks, residuals);
      }
    }
    return { count, horizon, data };
  };
}
