// Where the return came from, and how good the signal was.
import type { Performance } from "@tailfolio/backtest";
import type { SignalRecord } from "@tailfolio/core-plugin/engine";
import { fixed, percent } from "./figures.js";
import type { Table } from "./table.js";

const MOST_ASSETS = 10;

export function signalTable(signal: SignalRecord | undefined): Table | undefined {
  if (!signal) return undefined;
  const { kind, dates, tStatistic, sameDate, decay } = signal;
  return {
    title: `Information coefficient of the ${kind}, on ${dates} ${dates === 1 ? "date" : "dates"}`,
    header: ["periods ahead", "0", ...decay.map(({ periods }) => String(periods))],
    rows: [
      [
        "rank correlation",
        ...[sameDate, ...decay.map((each) => each.informationCoefficient)].map((value) => fixed(value, 3)),
      ],
    ],
    footer: `With the returns of that one period; 0 is the row's own date. One period ahead, the t statistic is ${fixed(tStatistic, 1)}.`,
  };
}

/** The largest gains and losses by asset, with the others together. */
export function assetsTable({ name, attribution, metrics }: Performance): Table | undefined {
  if (!attribution) return undefined;
  const { assets, cash, costs } = attribution;
  const held = Object.entries(assets)
    .filter(([, gain]) => gain !== 0)
    .sort(([, a], [, b]) => Math.abs(b) - Math.abs(a));
  const rest = held.length > MOST_ASSETS + 1 ? held.splice(MOST_ASSETS) : [];
  const parts = [
    ...held.sort(([, a], [, b]) => b - a),
    ...(rest.length > 0
      ? [[`${rest.length} other assets`, rest.reduce((total, [, gain]) => total + gain, 0)] as const]
      : []),
    ...Object.entries({ cash, costs, total: metrics.finalWealth - 1 }),
  ];
  return {
    title: `Where the return of ${name} came from, in per cent of the starting wealth`,
    header: ["asset", "gain"],
    rows: parts.map(([part, gain]) => [part, percent(gain)]),
  };
}

/** By each label, and by factor. */
export function groupTables({ name, attribution }: Performance, benchmark: string): Table[] {
  const { labels = [], active, factors, specific } = attribution ?? {};
  const byLabel = labels.map(({ label, groups }) => ({
    title: `The return of ${name} by ${label}, in per cent of the starting wealth`,
    header: [label, "gain", ...(active ? ["allocation", "selection"] : [])],
    rows: groups.map((group) => [
      group.name,
      percent(group.gain),
      ...(active ? [percent(group.allocation), percent(group.selection)] : []),
    ]),
    footer:
      active &&
      `Allocation and selection, with ${percent(active.cash)} from cash and ${percent(active.costs)} from costs, make the ${percent(active.total)} against ${benchmark}.`,
  }));
  const byFactor = factors && {
    title: `The return of ${name} by factor, in per cent of the starting wealth`,
    header: ["factor", "gain"],
    rows: [...Object.entries(factors), ["the assets' own", specific] as const].map(([factor, gain]) => [
      factor,
      percent(gain),
    ]),
  };
  return [...byLabel, ...(byFactor ? [byFactor] : [])];
}
