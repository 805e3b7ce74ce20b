// The script of the report's page. The tables are plain HTML; this sorts them and draws the charts.
/// <reference lib="dom.iterable" />
import { figureIn } from "../tables/figures.js";
import type { Draw } from "./drawing.js";
import { histogramChart } from "./histogram.js";
import { bandsChart, weightsChart } from "./history.js";
import { distributionChart, fanChart, profileChart } from "./outlook.js";
import { barsChart, scatterChart } from "./snapshot.js";
import type { ChartSpec } from "./specs.js";
import { hairsChart, linesChart, wealthChart } from "./wealth.js";

const CHARTS = {
  wealth: wealthChart,
  hairs: hairsChart,
  lines: linesChart,
  histogram: histogramChart,
  weights: weightsChart,
  bands: bandsChart,
  bars: barsChart,
  scatter: scatterChart,
  distribution: distributionChart,
  fan: fanChart,
  profile: profileChart,
};

/** A chart is drawn when it first has a width, so those that a picker hides cost nothing. */
function mountChart(figure: Element): void {
  const json = figure.querySelector("script")?.textContent ?? "";
  let draw: Draw | undefined;
  let width = 0;
  const redraw = (): void => {
    if (!draw) {
      const spec = JSON.parse(json) as ChartSpec;
      draw = (CHARTS[spec.kind] as (spec: ChartSpec, redraw: () => void) => Draw)(spec, redraw);
    }
    const parts = draw(width);
    // A part that is kept, such as a legend, stays in place with its focus and scroll position.
    const stale = [...figure.children].filter((child) => !parts.includes(child));
    figure.append(...parts.filter((part) => !part.isConnected));
    for (const child of stale) child.remove();
  };
  new ResizeObserver(() => {
    if (figure.clientWidth === 0 || figure.clientWidth === width) return;
    width = figure.clientWidth;
    requestAnimationFrame(redraw);
  }).observe(figure);
}

function makeSortable(table: HTMLTableElement): void {
  const headers = [...table.querySelectorAll("thead th")];
  headers.forEach((header, column) =>
    header.querySelector("button")?.addEventListener("click", () => {
      const current = header.getAttribute("aria-sort");
      const ascending = current ? current === "descending" : column === 0;
      for (const other of headers) other.removeAttribute("aria-sort");
      header.setAttribute("aria-sort", ascending ? "ascending" : "descending");
      const keyed = [...table.tBodies[0].rows].map((row) => {
        const text = row.cells[column].textContent ?? "";
        return { row, text, value: column === 0 ? NaN : figureIn(text) };
      });
      const sign = ascending ? 1 : -1;
      // Cells without a figure go last, either way.
      keyed.sort(
        (a, b) =>
          Number(Number.isNaN(a.value)) - Number(Number.isNaN(b.value)) ||
          sign * (a.value - b.value || a.text.localeCompare(b.text, "en", { numeric: true })),
      );
      table.tBodies[0].append(...keyed.map(({ row }) => row));
    }),
  );
}

function makePicker(picker: Element): void {
  const select = picker.querySelector("select") as HTMLSelectElement;
  const panels = [...picker.querySelectorAll<HTMLElement>(":scope > .panel")];
  const show = (): void => panels.forEach((panel, k) => (panel.hidden = k !== select.selectedIndex));
  select.addEventListener("change", show);
  show();
}

function enliven(root: ParentNode): void {
  root.querySelectorAll(".picker").forEach(makePicker);
  root.querySelectorAll("table").forEach(makeSortable);
  root.querySelectorAll(".chart").forEach(mountChart);
}

enliven(document);
// A page that shows a report among its own things asks for this when it has put the report in.
document.addEventListener("tailfolio-draw", ({ target }) => enliven(target as Element));
