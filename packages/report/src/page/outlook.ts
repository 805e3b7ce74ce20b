// Charts of what may happen: a forecast distribution, and its fan over the horizon.
import * as Plot from "@observablehq/plot";
import { percent } from "../tables/figures.js";
import { type Draw, FAINT, INK, PALETTE, legend, percentTick, plot, tooltip } from "./drawing.js";
import type { DistributionSpec, FanSpec, ProfileSpec } from "./specs.js";

const [CALM, LOSS] = [PALETTE[0], PALETTE[3]];

/** Returns as money where the portfolio's value is known, and otherwise in per cent. */
function scaleOf(value: number | undefined): { label: string; tick(x: number): string; show(x: number): string } {
  if (value === undefined) return { label: "Return", tick: percentTick, show: (x) => percent(x) };
  const amount = (x: number): string =>
    x.toLocaleString("en", { maximumFractionDigits: value < 10_000 ? 2 : 0 }).replace("-", "−");
  return { label: "Gain or loss", tick: amount, show: (x) => `${amount(x)} (${percent(x / value)})` };
}

export function distributionChart({ start, width: step, probabilities, value, marks }: DistributionSpec): Draw {
  const { label, tick, show } = scaleOf(value);
  const edge = (k: number): number => (value ?? 1) * (start + k * step);
  const lines = marks.map(({ name, at }, k) => ({ name, x: (value ?? 1) * at, k }));
  const cut = lines[0].x;
  // The bin that holds the VaR is drawn in two colours.
  const bars = probabilities.flatMap((y, k) =>
    [
      { x1: edge(k), x2: Math.min(edge(k + 1), cut), y, fill: LOSS },
      { x1: Math.max(edge(k), cut), x2: edge(k + 1), y, fill: CALM },
    ].filter(({ x1, x2 }) => x2 > x1),
  );
  const bins = probabilities.map((_, k) => k);
  const describe = (k: number): string =>
    `${show(edge(k))} to ${show(edge(k + 1))}\nchance: ${percent(probabilities[k])}`;
  return (width) => [
    plot(width, {
      marginTop: 44,
      x: { label, labelArrow: false, tickFormat: tick, ticks: Math.floor(width / 110) },
      y: { label: null, grid: true, tickFormat: percentTick },
      marks: [
        Plot.rectY(bars, { x1: "x1", x2: "x2", y: "y", fill: "fill", fillOpacity: 0.8, insetLeft: 0.5 }),
        ...lines.flatMap((line) => [
          Plot.ruleX([line.x], {
            stroke: INK,
            strokeDasharray: line.k === 0 ? undefined : "4 3",
            insetTop: -4 - 16 * line.k,
          }),
          Plot.text([line], {
            x: "x",
            text: () => `${line.name}: ${value === undefined ? percent(-line.x) : tick(-line.x)}`,
            frameAnchor: "top",
            textAnchor: "start",
            dx: -2,
            dy: -18 - 16 * line.k,
            fill: INK,
          }),
        ]),
        Plot.ruleY([0], { stroke: FAINT }),
        tooltip(bins, { x: (k) => edge(k + 0.5), y: (k) => probabilities[k], title: describe }, Plot.pointerX),
      ],
    }),
  ];
}

export function fanChart({ levels, periods, quantiles, value, unit }: FanSpec): Draw {
  const { label, tick, show } = scaleOf(value);
  const steps = [
    { x: 0, at: levels.map(() => 0) },
    ...periods.map((x, k) => ({ x, at: quantiles[k].map((q) => (value ?? 1) * q) })),
  ];
  type Step = (typeof steps)[number];
  const middle = levels.length >> 1;
  const bands = levels.slice(0, middle).map((level, k) => ({ level, low: k, high: levels.length - 1 - k }));
  const share = (level: number): string => `${Number((100 * level).toFixed(2))}%`;
  const describe = ({ x, at }: Step): string =>
    [`after ${x}`, ...levels.map((level, k) => `${share(level)}: ${show(at[k])}`).reverse()].join("\n");
  const keys = legend([
    ["median", CALM],
    ...bands
      .toReversed()
      .map(({ level, low }) => [`${share(1 - 2 * level)} of outcomes`, `${CALM}${low === 0 ? "33" : "66"}`] as const),
    [`worst ${share(levels[0])} begins`, LOSS],
  ]);
  return (width) => [
    keys,
    plot(width, {
      marginLeft: value === undefined ? 50 : 76,
      x: {
        label: `${unit}s ahead`,
        labelArrow: false,
        tickFormat: (x: number) => (Number.isInteger(x) ? String(x) : ""),
      },
      y: { label, labelArrow: false, grid: true, tickFormat: tick, nice: true },
      marks: [
        ...bands.map(({ low, high }) =>
          Plot.areaY(steps, {
            x: "x",
            y1: ({ at }: Step) => at[low],
            y2: ({ at }: Step) => at[high],
            fill: CALM,
            fillOpacity: 0.2,
          }),
        ),
        Plot.line(steps, { x: "x", y: ({ at }: Step) => at[middle], stroke: CALM }),
        Plot.line(steps, { x: "x", y: ({ at }: Step) => at[0], stroke: LOSS }),
        Plot.ruleY([0], { stroke: INK, strokeOpacity: 0.3 }),
        tooltip(steps.slice(1), { x: ({ x }) => x, y: ({ at }) => at[0], title: describe }, Plot.pointerX),
      ],
    }),
  ];
}

export function profileChart({ name, moves, gains }: ProfileSpec): Draw {
  const { label, tick } = scaleOf(Math.max(...gains.map(Math.abs)) < 100 ? 1 : Infinity);
  const points = moves.map((x, k) => ({ x, y: gains[k] }));
  return (width) => [
    plot(width, {
      marginLeft: 76,
      x: { label: `Move in ${name}`, labelArrow: false, tickFormat: percentTick },
      y: { label, labelArrow: false, grid: true, tickFormat: tick, nice: true },
      marks: [
        Plot.ruleX([0], { stroke: FAINT }),
        Plot.ruleY([0], { stroke: INK, strokeOpacity: 0.3 }),
        Plot.line(points, { x: "x", y: "y", stroke: CALM, strokeWidth: 2 }),
        tooltip(
          points,
          { x: ({ x }) => x, y: ({ y }) => y, title: ({ x, y }) => `${percent(x)}: ${tick(y)}` },
          Plot.pointerX,
        ),
      ],
    }),
  ];
}
