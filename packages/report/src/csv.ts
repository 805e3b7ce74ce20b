import type { StudyResult } from "@tailfolio/backtest";
import type { RiskSummary } from "@tailfolio/core-plugin";
import type { FitResult, OptimizeResult, PortfolioResult, Result } from "./results.js";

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
      return portfolioTables(result, {});
    case "optimize":
      return { ...portfolioTables(result, result.contributions), ...choiceTables(result) };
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

function fitTables({ parameters, standardErrors: { hessian, robust }, series }: FitResult): Record<string, Rows> {
  return {
    parameters: [
      ["parameter", "estimate", "standardError", "robustStandardError"],
      ...Object.entries(parameters).map(([name, value]) => [name, value, hessian[name], robust[name]]),
    ],
    volatility: [
      ["date", "return", "volatility", "normalScore"],
      ...series.dates.map((date, t) => [date, series.returns[t], series.volatility[t], series.normalScores[t]]),
    ],
  };
}

const SUMMARY = ["mean", "volatility", "skewness", "kurtosis", "valueAtRisk", "expectedShortfall"] as const;
const summaryCells = (forecast: RiskSummary): Cell[] => SUMMARY.map((key) => forecast[key]);

function portfolioTables(
  result: PortfolioResult,
  contributions: OptimizeResult["contributions"],
): Record<string, Rows> {
  const { weights, cash, asOf, horizon, alpha, forecast } = result;
  const moments = Object.entries(contributions).filter(([, shares]) => shares);
  return {
    weights: [
      ["asset", "weight", ...moments.map(([moment]) => `${moment}Share`)],
      ...Object.entries(weights).map(([asset, weight]) => [asset, weight, ...moments.map(([, by]) => by[asset])]),
      ...(cash === 0 ? [] : [["cash", cash, ...moments.map(() => null)]]),
    ],
    forecasts: [
      ["asOf", "horizon", "alpha", ...SUMMARY],
      [asOf, horizon, alpha, ...summaryCells(forecast)],
    ],
  };
}

function choiceTables({ weights, frontier, cloud, trades }: OptimizeResult): Record<string, Rows | undefined> {
  const assets = Object.keys(weights);
  return {
    frontier: frontier && [
      [...SUMMARY, ...assets],
      ...frontier.map((point) => [...summaryCells(point.forecast), ...assets.map((asset) => point.weights[asset])]),
    ],
    cloud: cloud && [["mean", "expectedShortfall"], ...cloud.means.map((mean, k) => [mean, cloud.shortfalls[k]])],
    trades: trades && [
      ["asset", "price", "held", "target", "trade"],
      ...trades.orders.map(({ asset, price, held, target, trade }) => [asset, price, held, target, trade]),
    ],
  };
}
