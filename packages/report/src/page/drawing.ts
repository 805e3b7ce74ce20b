// What the charts share: colours, frames, legends and the thinning of long series.
import * as Plot from "@observablehq/plot";
import type { TimeAxis, Values } from "./specs.js";

/** Draws a chart's parts at a width in pixels. */
export type Draw = (width: number) => Element[];

export const PALETTE = "#3b6fd4 #e8862a #2f9e6e #d6455d #8f5bd6 #1fa9c4 #c9a400 #e377c2 #9c6b4e #86b531".split(" ");
export const [INK, MUTED, FAINT] = ["var(--ink)", "var(--muted)", "var(--faint)"];

const DAY = 86_400_000;

export const isNarrow = (width: number): boolean => width < 560;
export const percentTick = (value: number): string => `${Number((100 * value).toPrecision(6))}%`.replace("-", "−");

export interface Clock {
  readonly at: readonly number[];
  readonly scale: Plot.ScaleOptions;
  label(t: number): string;
}

export function clockOf({ dated, steps }: TimeAxis): Clock {
  let total = 0;
  const at = steps.map((step) => (total += step) * (dated ? DAY : 1));
  return {
    at,
    scale: dated ? { type: "utc", label: null } : { label: "period" },
    label: (t) => (dated ? new Date(at[t]).toISOString().slice(0, 10) : `period ${at[t]}`),
  };
}

export function plot(width: number, options: Plot.PlotOptions): Element {
  const height = isNarrow(width) ? 250 : 340;
  const margins = { marginLeft: 50, marginRight: 14, marginTop: 26, marginBottom: 36 };
  const drawn = Plot.plot({ width, height, ...margins, style: { fontSize: "12px" }, ...options });
  // Plot labels its groups of marks, which ARIA forbids on elements without a role. The figure has the label.
  for (const group of drawn.querySelectorAll("g[aria-label]")) {
    group.setAttribute("data-mark", group.getAttribute("aria-label") ?? "");
    group.removeAttribute("aria-label");
  }
  // A tooltip is drawn anew at each move of the pointer.
  const giveRoles = (): void =>
    drawn.querySelectorAll("g[aria-label=tip]").forEach((tip) => tip.setAttribute("role", "img"));
  new MutationObserver(giveRoles).observe(drawn, { childList: true });
  return drawn;
}

/** A tooltip for the nearest of `data`, or for the nearest along one axis. */
export function tooltip<Datum>(
  data: readonly Datum[],
  channels: { x: (datum: Datum) => unknown; y: (datum: Datum) => unknown; title: (datum: Datum) => string },
  pointer: typeof Plot.pointer = Plot.pointer,
): Plot.Markish {
  return Plot.tip(data, pointer({ ...channels, fontSize: 12, lineWidth: 22, maxRadius: Infinity }));
}

/** The indices of the first, the last, and the lowest and highest value in each pixel or two. No extreme is lost. */
export function thinned(values: Values, width: number): number[] {
  const size = Math.ceil((2 * values.length) / width);
  if (size <= 2) return values.map((_, t) => t);
  const kept = new Set([0, values.length - 1]);
  for (let start = 0; start < values.length; start += size) {
    let [low, high] = [start, start];
    for (let t = start; t < Math.min(start + size, values.length); t++) {
      if ((values[t] ?? Infinity) < (values[low] ?? Infinity)) low = t;
      if ((values[t] ?? -Infinity) > (values[high] ?? -Infinity)) high = t;
    }
    kept.add(low).add(high);
  }
  return [...kept].sort((a, b) => a - b);
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), { className });
  created.append(...children);
  return created;
}

export function swatch(colour: string): HTMLElement {
  const mark = element("i", "swatch");
  mark.style.background = colour;
  return mark;
}

export function legend(entries: readonly (readonly [name: string, colour: string])[]): HTMLElement {
  return element("div", "legend", ...entries.map(([name, colour]) => element("span", "key", swatch(colour), name)));
}
