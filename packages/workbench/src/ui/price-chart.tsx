import type { PriceHistory as History } from "@tailfolio/data";
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import { reading } from "./jobs.js";
import { work } from "./state.js";
import { lanes } from "./workers.js";

const MOST_LISTED = 6;

function draw(holder: HTMLElement, { dates, prices, gaps, jumps }: History): uPlot {
  const colour = (name: string): string => getComputedStyle(holder).getPropertyValue(name);
  const dated = /^\d{4}-/.test(dates[dates.length - 1]);
  const times = dates.map((date) => (dated ? Date.parse(date) / 1000 : Number(date)));
  // On a linear scale, a crash in the early years of a long rise could not be seen.
  const known = prices.filter((price) => price !== null);
  const [low, high] = [known.reduce((a, b) => Math.min(a, b)), known.reduce((a, b) => Math.max(a, b))];
  const isWide = low > 0 && high > 20 * low;
  const suspect = new Set(jumps);
  const axis = {
    stroke: () => colour("--muted"),
    grid: { stroke: () => colour("--rule"), width: 1 },
    ticks: { show: false },
  };
  const shadeGaps = (chart: uPlot): void => {
    const { left, top, width, height } = chart.bbox;
    chart.ctx.fillStyle = `rgb(${colour("--bad")} / 0.3)`;
    for (const [first, last] of gaps) {
      const [from, to] = [first, last].map((row) => chart.valToPos(times[row], "x", true));
      const [start, end] = [Math.max(from - 1, left), Math.min(to + 2, left + width)];
      if (end > start) chart.ctx.fillRect(start, top, end - start, height);
    }
  };
  const options: uPlot.Options = {
    width: holder.clientWidth,
    height: 300,
    tzDate: (seconds) => uPlot.tzDate(new Date(1000 * seconds), "UTC"),
    legend: { markers: { show: false } },
    scales: { x: { time: dated }, y: isWide ? { distr: 3, log: 10 } : {} },
    axes: [axis, { ...axis, size: 64 }],
    series: [
      { label: dated ? "Date" : "Row", value: (_chart, _time, _series, row) => (row === null ? "-" : dates[row]) },
      {
        label: "Price",
        value: (_chart, price) => price?.toLocaleString("en", { maximumSignificantDigits: 7 }) ?? "-",
        stroke: () => colour("--accent"),
        width: 1.25,
        points: { show: false },
      },
      {
        class: "jumps",
        stroke: () => `rgb(${colour("--bad")})`,
        paths: () => null,
        points: { show: true, size: 11, width: 2, fill: "transparent" },
      },
    ],
    hooks: { drawClear: [shadeGaps] },
  };
  return new uPlot(options, [times, [...prices], prices.map((price, t) => (suspect.has(t) ? price : null))], holder);
}

function describe({ dates, gaps, jumps }: History): string {
  const some = (items: readonly string[]): string =>
    items.slice(0, MOST_LISTED).join(", ") +
    (items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : "");
  const spans = gaps.map(([first, last]) => (first === last ? dates[first] : `${dates[first]} to ${dates[last]}`));
  return [
    gaps.length > 0 ? `Shaded, with no new price: ${some(spans)}.` : "No gaps.",
    jumps.length > 0 ? `Ringed, as suspect jumps: ${some(jumps.map((row) => dates[row]))}.` : "No suspect jumps.",
    "Drag to zoom, and double-click to zoom out.",
  ].join(" ");
}

export function PriceChart({ asset }: { asset: string }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const [history, setHistory] = useState<History>();
  useEffect(() => {
    let isWanted = true;
    void lanes.data
      .ask(
        (engine) => engine.history(work.peek(), asset),
        () => isWanted,
      )
      .then(({ value }) => isWanted && setHistory(value));
    return () => void (isWanted = false);
  }, [asset, reading.value]);
  useEffect(() => {
    const element = holder.current;
    if (!history || !element) return undefined;
    const chart = draw(element, history);
    const observer = new ResizeObserver(() => chart.setSize({ width: element.clientWidth, height: chart.height }));
    observer.observe(element);
    return () => (observer.disconnect(), chart.destroy());
  }, [history]);
  return (
    <figure class="prices">
      <div ref={holder} role="img" aria-label={`The price of ${asset} over time`} />
      <figcaption class="hint">{history && describe(history)}</figcaption>
    </figure>
  );
}
