// Charts without a time axis.
import * as Plot from "@observablehq/plot";
import { fixed, percent } from "../tables/figures.js";
import { type Draw, FAINT, MUTED, PALETTE, isNarrow, legend, percentTick, plot, tooltip } from "./drawing.js";
import type { BarsSpec, ScatterSpec } from "./specs.js";

const CHARACTER_WIDTH = 8;
const MOST_LABELS = 30;

export function barsChart({ labels, series }: BarsSpec): Draw {
  const rows = labels.map((_, j) => j);
  const thickness = 0.8 / series.length;
  const describe = (j: number): string =>
    [labels[j], ...series.map(({ name, values }) => `${name}: ${percent(values[j])}`)].join("\n");
  const keys = legend(series.map(({ name }, k) => [name, PALETTE[k]]));
  return (width) => {
    const longest = Math.max(...labels.map(({ length }) => length));
    const marginLeft = Math.min(0.4 * width, 24 + CHARACTER_WIDTH * longest);
    const label = { tickSize: 0, lineWidth: (marginLeft - 10) / 12, textOverflow: "ellipsis" } as const;
    return [
      keys,
      plot(width, {
        height: 40 + labels.length * (12 + 7 * series.length),
        marginLeft,
        marginBottom: 10,
        x: { axis: "top", grid: true, tickFormat: percentTick, label: null, nice: true },
        y: { domain: [labels.length - 0.5, -0.5] },
        marks: [
          Plot.axisY(rows, { ...label, text: (j: number) => labels[j] }),
          ...series.map(({ values }, k) =>
            Plot.rect(rows, {
              x1: 0,
              x2: (j) => values[j],
              y1: (j) => j - 0.4 + k * thickness,
              y2: (j) => j - 0.4 + (k + 1) * thickness,
              fill: PALETTE[k],
            }),
          ),
          Plot.ruleX([0]),
          tooltip(rows, { x: (j) => series[0].values[j], y: (j) => j, title: describe }, Plot.pointerY),
        ],
      }),
    ];
  };
}

type Layer = ScatterSpec["layers"][number];
type Mark = readonly [colour: string, draw: (points: Layer["points"], colour: string) => Plot.Markish];

const MARKS: Record<Layer["mark"], Mark> = {
  cloud: [FAINT, (points, fill) => Plot.dot(points, { r: 1.5, fill })],
  dots: [PALETTE[0], (points, fill) => Plot.dot(points, { r: 2, fill, fillOpacity: 0.7 })],
  curve: [PALETTE[0], (points, stroke) => Plot.line(points, { stroke, marker: "dot" })],
  guide: [MUTED, (points, stroke) => Plot.line(points, { stroke, strokeDasharray: "4 3" })],
  rings: [MUTED, (points, stroke) => Plot.dot(points, { r: 3, stroke })],
  star: [PALETTE[1], (points, fill) => Plot.dot(points, { r: 7, fill, symbol: "star" })],
};

export function scatterChart({ x, y, percent: inPercent, layers }: ScatterSpec): Draw {
  const show = (value: number): string => (inPercent ? percent(value, 3) : fixed(value));
  const axis = { grid: true, nice: true, labelArrow: false, tickFormat: inPercent ? percentTick : undefined };
  const points = layers.flatMap(({ name, mark, points, labels }) =>
    mark === "guide" ? [] : points.map((at, k) => ({ name: labels?.[k] ?? name, at })),
  );
  const keys = legend(layers.map(({ name, mark }) => [name, MARKS[mark][0]]));
  return (width) => [
    keys,
    plot(Math.min(width, 680), {
      height: isNarrow(width) ? 300 : 400,
      marginLeft: 58,
      marginRight: 24,
      x: { ...axis, label: x },
      y: { ...axis, label: y },
      marks: [
        ...layers.map(({ mark, points }) => MARKS[mark][1](points, MARKS[mark][0])),
        ...layers.map(({ points, labels }) =>
          labels && labels.length <= MOST_LABELS
            ? Plot.text(points, { text: (_, k) => labels[k], dy: -9, fill: MUTED })
            : null,
        ),
        tooltip(points, {
          x: ({ at }) => at[0],
          y: ({ at }) => at[1],
          title: ({ name, at }) => `${name}\n${x}: ${show(at[0])}\n${y}: ${show(at[1])}`,
        }),
      ],
    }),
  ];
}
