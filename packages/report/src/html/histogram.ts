import type { Performance } from "@tailfolio/backtest";
import { kurtosis, sampleQuantile, skewness } from "@tailfolio/core-stats";
import type { HistogramSpec } from "../page/specs.js";
import { fixed, percent } from "../tables/figures.js";
import { type Section, chart, paragraph, picker } from "./markup.js";
import { rounded } from "./packing.js";

const FEWEST_ROWS = 20;
/** So much of each tail is counted in the outermost bin, so that one crash does not squeeze the rest into a spike. */
const TRIMMED = 0.002;

/** Bins of one round width with an edge at zero. `first` is the left edge of the first, in widths. */
export function histogramOf(series: readonly (readonly number[])[]): {
  width: number;
  first: number;
  counts: number[][];
} {
  const pooled = Float64Array.from(series.flat());
  const [low, high] = [TRIMMED, 1 - TRIMMED].map((share) => sampleQuantile(pooled, share));
  const rough = (high - low) / Math.min(60, 2 * Math.sqrt(series[0].length)) || 0.001;
  const power = 10 ** Math.floor(Math.log10(rough));
  const width = rounded(power * ([1, 2, 2.5, 5].find((multiple) => multiple * power >= rough) ?? 10));
  const [first, last] = [low, high].map((value) => Math.floor(value / width));
  const counts = series.map((values) => {
    const bins = new Array<number>(last - first + 1).fill(0);
    for (const value of values) bins[Math.min(Math.max(Math.floor(value / width), first), last) - first]++;
    return bins;
  });
  return { width, first, counts };
}

export function histogramSection(strategies: readonly Performance[], benchmark: Performance): Section | undefined {
  if (benchmark.returns.length < FEWEST_ROWS) return undefined;
  const panels = strategies.map(({ name, returns }) => {
    const { width, first, counts } = histogramOf([returns, benchmark.returns]);
    const spec: HistogramSpec = {
      kind: "histogram",
      width,
      first,
      bars: { name, values: counts[0] },
      outline: { name: benchmark.name, values: counts[1] },
    };
    const [worst, best] = [Math.min, Math.max].map((pick) => percent(returns.reduce((a, b) => pick(a, b))));
    const gains = percent(returns.filter((value) => value > 0).length / returns.length, 1);
    const shape = `Worst ${worst}, best ${best}; ${gains} of the periods gained. Skewness ${fixed(skewness(returns))} and kurtosis ${fixed(kurtosis(returns), 1)}, where a normal law has 0 and 3.`;
    return [name, [chart(`Returns of ${name}`, spec), paragraph(shape)]] as const;
  });
  return {
    title: "Histogram",
    lead: "The returns of single periods, after costs. The outermost bars also hold all that lies beyond them.",
    content: picker("Strategy", panels),
  };
}
