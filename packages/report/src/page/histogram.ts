import * as Plot from "@observablehq/plot";
import { type Draw, INK, PALETTE, legend, percentTick, plot, tooltip } from "./drawing.js";
import type { HistogramSpec } from "./specs.js";

export function histogramChart({ width: step, first, bars, outline }: HistogramSpec): Draw {
  const bins = bars.values.map((_, k) => k);
  const edge = (k: number): number => (first + k) * step;
  const describe = (k: number): string =>
    [
      `${percentTick(edge(k))} to ${percentTick(edge(k + 1))}`,
      ...[bars, outline].map(({ name, values }) => `${name}: ${values[k]}`),
    ].join("\n");
  const keys = legend([
    [bars.name, PALETTE[0]],
    [outline.name, INK],
  ]);
  return (width) => [
    keys,
    plot(width, {
      x: { label: "Return", labelArrow: false, tickFormat: percentTick, ticks: width / 110 },
      y: { label: "Periods", labelArrow: false, grid: true },
      marks: [
        Plot.rect(bins, {
          x1: edge,
          x2: (k) => edge(k + 1),
          y1: 0,
          y2: (k) => bars.values[k],
          fill: PALETTE[0],
          fillOpacity: 0.7,
          insetLeft: 1,
        }),
        Plot.line([...bins, bins.length], {
          x: edge,
          y: (k) => outline.values[k] ?? 0,
          curve: "step-after",
          stroke: INK,
          strokeWidth: 1.1,
        }),
        Plot.ruleY([0]),
        tooltip(bins, { x: (k) => edge(k + 0.5), y: (k) => bars.values[k], title: describe }, Plot.pointerX),
      ],
    }),
  ];
}
