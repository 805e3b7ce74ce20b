import type { StudyResult } from "@tailfolio/backtest";
import { fitTables, optimizeTables, riskTables } from "./one-window-csv.js";
import type { Result } from "./results.js";

type Cell = string | number | null | undefined;
type Rows = readonly (readonly Cell[])[];

/** A result's tables by file name, in full precision and decimal returns. */
export function csvFiles(result: Result): [name: string, text: string][] {
  return Object.entries(tablesOf(result)).flatMap(([name, rows]) =>
    rows && rows.length > 1 ? [[`${name}.csv`, csvOf(rows)] as [string, string]] : [],
  );
}

function tablesOf(result: Result): Record<string, Rows | undefined> {
  switch (result.command) {
    case "backtest":
      return studyTables(result);
    case "fit":
      return fitTables(result);
    case "risk":
      return riskTables(result);
    case "optimize":
      return optimizeTables(result);
  }
}

function csvOf(rows: Rows): string {
  const text = rows.map((cells) => `${cells.map(csvCell).join(",")}\n`).join("");
  // Without a byte-order mark, Excel reads other letters in the local code page.
  return /[^\0-\x7f]/.test(text) ? `\uFEFF${text}` : text;
}

function csvCell(cell: Cell): string {
  if (typeof cell !== "string") return Number.isFinite(cell) ? String(cell) : "";
  // A spreadsheet would run text that starts like a formula, even in quotes.
  const text = /^\s*[=+\-@＝＋－＠]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function studyTables({ strategies, benchmark, assets, riskFree }: StudyResult): Record<string, Rows> {
  const all = [...strategies, benchmark];
  const metrics = Object.keys(benchmark.metrics);
  const forecasts = ["valueAtRisk", "expectedShortfall", "volatility", "realised"] as const;
  return {
    metrics: [["strategy", ...metrics], ...all.map((each) => [each.name, ...metrics.map((key) => each.metrics[key])])],
    returns: [
      ["date", ...all.map(({ name }) => name), "RF"],
      ...benchmark.dates.map((date, t) => [date, ...all.map(({ returns }) => returns[t]), riskFree[t]]),
    ],
    weights: [
      ["strategy", "date", "status", "turnover", "cash", ...assets],
      ...all.flatMap(({ name, rebalances }) =>
        rebalances.map(({ date, status, turnover, cash, weights }) => [
          ...[name, date, status, turnover, cash],
          ...assets.map((asset) => weights[asset]),
        ]),
      ),
    ],
    forecasts: [
      ["strategy", "date", ...forecasts],
      ...strategies.flatMap(({ name, dates, risk }) =>
        risk ? dates.map((date, t) => [name, date, ...forecasts.map((key) => risk[key][t])]) : [],
      ),
    ],
  };
}
