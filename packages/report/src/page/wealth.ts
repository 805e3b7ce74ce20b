import * as Plot from "@observablehq/plot";
import { fixed, percent } from "../tables/figures.js";
import {
  type Clock,
  type Draw,
  FAINT,
  INK,
  PALETTE,
  clockOf,
  element,
  isNarrow,
  legend,
  percentTick,
  plot,
  swatch,
  thinned,
  tooltip,
} from "./drawing.js";
import type { HairsSpec, LinesSpec, Series, WealthSpec } from "./specs.js";

interface Line extends Series {
  readonly colour: string;
  readonly opacity?: number;
  readonly thickness: number;
}

/** Wealth that spans more than this ratio is drawn on a log scale. */
const LOG_RANGE = 4;

/** The legend's buttons choose the strategies in colour. The others stay as a faint background. */
export function wealthChart({ time, strategies, benchmark }: WealthSpec, redraw: () => void): Draw {
  const clock = clockOf(time);
  const colours = new Map<number, string>();
  const highlight = (k: number): void => {
    const used = [...colours.values()];
    colours.set(k, PALETTE.find((colour) => !used.includes(colour)) ?? PALETTE[k % PALETTE.length]);
  };
  strategies.forEach(({ highlighted }, k) => highlighted && highlight(k));
  const buttons = strategies.map(({ name }, k) => {
    const button = element("button", "key", swatch(FAINT), name);
    button.addEventListener("click", () => {
      if (!colours.delete(k)) highlight(k);
      redraw();
    });
    return button;
  });
  const keys = legend([[benchmark.name, INK]]);
  keys.append(...buttons.filter((_, k) => colours.has(k)), ...buttons.filter((_, k) => !colours.has(k)));

  return (width) => {
    buttons.forEach((button, k) => {
      button.setAttribute("aria-pressed", String(colours.has(k)));
      (button.firstChild as HTMLElement).style.background = colours.get(k) ?? FAINT;
    });
    const lines: Line[] = [
      ...strategies.flatMap((series, k) => (colours.has(k) ? [] : [{ ...series, colour: FAINT, thickness: 0.8 }])),
      ...[...colours].map(([k, colour]) => ({ ...strategies[k], colour, thickness: 1.3 })),
      { ...benchmark, colour: INK, thickness: 1.3 },
    ];
    const drawdowns = lines.map((line) => ({ ...line, values: drawdownOf(line), thickness: 0.8 * line.thickness }));
    return [
      keys,
      wealthPlot(width, clock, lines),
      plot(width, {
        height: isNarrow(width) ? 170 : 210,
        x: clock.scale,
        y: { label: "Drawdown", labelArrow: false, grid: true, ticks: 5, tickFormat: percentTick },
        marks: lineMarks(width, clock, drawdowns, (value) => percent(value, 1)),
      }),
    ];
  };
}

export function hairsChart({ time, runs, benchmark }: HairsSpec): Draw {
  const clock = clockOf(time);
  const opacity = Math.max(0.15, 1 / Math.sqrt(runs.length));
  const lines = [
    ...runs.map((run) => ({ ...run, colour: PALETTE[0], opacity, thickness: 1 })),
    { ...benchmark, colour: INK, thickness: 1.3 },
  ];
  const keys = legend([
    [`each of ${runs.length} seeds`, PALETTE[0]],
    [benchmark.name, INK],
  ]);
  return (width) => [keys, wealthPlot(width, clock, lines)];
}

export function linesChart({ time, label, percent: inPercent, lines, benchmark }: LinesSpec): Draw {
  const clock = clockOf(time);
  const all = [
    ...lines.map((line, k) => ({ ...line, colour: PALETTE[k % PALETTE.length], thickness: 1.3 })),
    { ...benchmark, colour: INK, thickness: 1.3 },
  ];
  const keys = legend(all.map(({ name, colour }) => [name, colour]));
  return (width) => [
    keys,
    plot(width, {
      x: clock.scale,
      y: { label, labelArrow: false, grid: true, tickFormat: inPercent ? percentTick : undefined },
      marks: [Plot.ruleY([0], { stroke: FAINT }), lineMarks(width, clock, all, inPercent ? percent : fixed)],
    }),
  ];
}

function wealthPlot(width: number, clock: Clock, lines: readonly Line[]): Element {
  let [low, high] = [1, 1];
  for (const { values } of lines) {
    for (const value of values) [low, high] = [Math.min(low, value ?? 1), Math.max(high, value ?? 1)];
  }
  const isLog = low > 0 && high > LOG_RANGE * low;
  const tickFormat = new Intl.NumberFormat("en", { notation: "compact" }).format;
  const scale: Plot.ScaleOptions = isLog
    ? { type: "log", ticks: logTicks(low, high), tickFormat, label: "Wealth, from 1 (log scale)" }
    : { label: "Wealth, from 1" };
  return plot(width, {
    x: clock.scale,
    y: { ...scale, grid: true, labelArrow: false },
    marks: [Plot.ruleY([1], { stroke: FAINT }), lineMarks(width, clock, lines, (value) => fixed(value, 3))],
  });
}

function logTicks(low: number, high: number): number[] {
  const multiples = high / low > 1000 ? [1] : high / low > 12 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 5, 7];
  const ticks: number[] = [];
  for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high); power++)
    ticks.push(...multiples.map((multiple) => Number(`${multiple}e${power}`)));
  return ticks.filter((tick) => tick >= low && tick <= high);
}

function drawdownOf({ values }: Series): number[] {
  let peak = 1;
  return values.map((value) => (value ?? 0) / (peak = Math.max(peak, value ?? 0)) - 1);
}

function lineMarks(
  width: number,
  clock: Clock,
  lines: readonly Line[],
  show: (value: number | null) => string,
): Plot.Markish[] {
  const points = lines.map((line) => thinned(line.values, width).map((t) => ({ line, t })));
  type Point = (typeof points)[number][number];
  const position = { x: ({ t }: Point) => clock.at[t], y: ({ line, t }: Point) => line.values[t] };
  return [
    ...lines.map(({ colour, opacity, thickness }, k) =>
      Plot.line(points[k], { ...position, stroke: colour, strokeOpacity: opacity, strokeWidth: thickness }),
    ),
    tooltip(points.flat(), {
      ...position,
      title: ({ line, t }) => `${line.name}\n${clock.label(t)}: ${show(line.values[t])}`,
    }),
  ];
}
