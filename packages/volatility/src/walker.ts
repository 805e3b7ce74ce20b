import type { SeriesFit, SeriesWalker } from "@tailfolio/core-plugin";

/** A fit that moves in place along paths of `horizon` periods: its own walker, or else a slow one that calls `advance`. */
export function walkerOf(start: SeriesFit, horizon: number): SeriesWalker {
  if (start.walker) return start.walker(horizon);
  const first = start.forecast();
  let [fit, law] = [start, first];
  return {
    get mean() {
      return law.mean;
    },
    get variance() {
      return law.variance;
    },
    draw: (random) => law.quantile(random.uniform()),
    observe(value) {
      fit = fit.advance(Float64Array.of(value));
      law = fit.forecast();
    },
    restart() {
      [fit, law] = [start, first];
    },
  };
}
