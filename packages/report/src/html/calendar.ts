import type { Performance } from "@tailfolio/backtest";
import { isDated, returnsBy } from "../tables/calendar.js";
import { percent } from "../tables/figures.js";
import { type Content, type Markup, type Section, markup, picker, shadedCell, table } from "./markup.js";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** Shades returns by their size among `all`. The scale ends at the 95th percentile, so that one crash does not blanch the rest. */
function shader(all: readonly number[]): (value: number | undefined) => Markup | string {
  const sizes = all.map(Math.abs).sort((a, b) => a - b);
  const scale = sizes[Math.floor(0.95 * (sizes.length - 1))];
  return (value) => (value === undefined ? "" : shadedCell(percent(value, 1), value / scale));
}

export function calendarSection(strategies: readonly Performance[], benchmark: Performance): Section | undefined {
  if (!isDated(benchmark)) return undefined;
  const all = [...strategies, benchmark];
  const yearly = all.map((each) => returnsBy("year", each));
  const years = [...yearly[0].keys()];
  const shade = shader(yearly.flatMap((returns) => [...returns.values()]));
  const rows = years.map((year) => [year, ...yearly.map((returns) => shade(returns.get(year)))]);
  return {
    title: "Years and months",
    lead: `Compounded returns after costs, from ${benchmark.dates[0]} to ${benchmark.dates.at(-1)}. The first and last may cover only part of their year or month.`,
    content: [
      table({ title: "By year", header: ["year", ...all.map(({ name }) => name)], rows }),
      markup`<h3>By month</h3>`,
      picker(
        "Strategy",
        all.map((each, k) => [each.name, monthlyTable(each, yearly[k])]),
      ),
    ],
  };
}

function monthlyTable(strategy: Performance, yearly: ReadonlyMap<string, number>): Content {
  const monthly = returnsBy("month", strategy);
  const shade = shader([...monthly.values()]);
  const rows = [...yearly].map(([year, total]) => [
    year,
    ...MONTHS.map((_, month) => shade(monthly.get(`${year}-${String(month + 1).padStart(2, "0")}`))),
    percent(total, 1),
  ]);
  return table({ header: ["year", ...MONTHS, "whole year"], rows });
}
