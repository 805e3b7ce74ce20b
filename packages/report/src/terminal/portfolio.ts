import type { OptimizeResult, PortfolioResult, RiskResult } from "../results.js";
import { coverageTable } from "./coverage.js";
import { fixed, paragraphs, percent, printable, significant, table } from "./table.js";

/** A fit with more parameters than this leaves them to the JSON. */
const MAX_PARAMETERS = 24;
/** The least weight that shows as 0.01%. */
const VISIBLE = 5e-5;

function basis({ estimator, observations, from, asOf }: PortfolioResult): string {
  return printable(`${estimator} on ${observations} returns from ${from} to ${asOf}`);
}

function forecastTable(result: PortfolioResult, scaled?: RiskResult["squareRootOfTime"]): string {
  const { horizon, asOf, alpha, forecast } = result;
  const level = `${Number((100 * (1 - alpha)).toFixed(4))}%`;
  const labels = {
    mean: "mean",
    volatility: "volatility",
    valueAtRisk: `${level} VaR`,
    expectedShortfall: `${level} expected shortfall`,
  };
  const columns = scaled ? [forecast, scaled] : [forecast];
  const rows = Object.entries(labels).map(([key, label]) => [
    label,
    ...columns.map((column) => percent(column[key as keyof typeof labels], 3)),
  ]);
  return table(
    [
      `${horizon === 1 ? "the period" : `the ${horizon} periods`} after ${asOf}`,
      "forecast",
      ...(scaled ? ["square root of time"] : []),
    ],
    rows,
  );
}

export function formatRisk(result: RiskResult): string {
  const { weights, cash, coverage, fit } = result;
  const held = Object.entries(weights).filter(([, weight]) => weight !== 0);
  const equal = held.length > 1 && cash === 0 && held.every(([, weight]) => weight === held[0][1]);
  const parts = [...held, ...(cash === 0 ? [] : [["cash", cash] as const])].map(
    ([asset, weight]) => `${asset} ${percent(weight)}`,
  );
  const parameters = Object.entries(fit?.parameters ?? {}).map(([name, value]) => [
    name,
    significant(value),
    significant(fit?.standardErrors?.[name], 3),
  ]);
  return paragraphs(
    `${basis(result)}.\n${printable(equal ? `Equal weights in ${held.length} assets.` : `Weights: ${parts.join(", ")}.`)}`,
    forecastTable(result, result.squareRootOfTime),
    parameters.length > 0 &&
      parameters.length <= MAX_PARAMETERS &&
      table(["parameter", "estimate", "std. error"], parameters),
    coverage && coverageTable([{ name: `last ${coverage.periods}`, coverage }]),
  );
}

export function formatOptimize(result: OptimizeResult): string {
  const { objective, solver, status, frontier, trades } = result;
  const points = frontier?.map(({ forecast }, k) => [
    String(k + 1),
    ...[forecast.mean, forecast.volatility, forecast.expectedShortfall].map((value) => percent(value, 3)),
  ]);
  return paragraphs(
    `${printable(objective)}, solved by ${printable(solver)}, under ${basis(result)}.`,
    status === "no-trade" ? "No trade: hold cash." : weightsTable(result),
    forecastTable(result),
    points && table(["frontier", "mean", "volatility", "shortfall"], points),
    trades && tradesTable(trades),
  );
}

function weightsTable({ weights, cash, contributions }: OptimizeResult): string {
  const moments = Object.entries(contributions);
  const all = Object.entries(weights);
  const held = all.filter(([, weight]) => Math.abs(weight) >= VISIBLE).sort(([, a], [, b]) => b - a);
  const rows = held.map(([asset, weight]) => [
    asset,
    percent(weight),
    ...moments.map(([, shares]) => percent(shares[asset], 1)),
  ]);
  if (Math.abs(cash) >= VISIBLE) rows.push(["cash", percent(cash), ...moments.map(() => "")]);
  const rest = all.length > held.length ? `\nNot held: ${all.length - held.length} of ${all.length} assets.` : "";
  return table(["asset", "weight", ...moments.map(([moment]) => `share of ${moment}`)], rows) + rest;
}

function tradesTable({ orders, cost, cashLeft }: NonNullable<OptimizeResult["trades"]>): string {
  const rows = orders.map(({ asset, price, held, target, trade }) => [
    asset,
    fixed(price),
    String(held),
    String(target),
    trade > 0 ? `+${trade}` : String(trade),
  ]);
  return `${table(["asset", "price", "shares held", "target", "trade"], rows)}\nCost ${fixed(cost)}, cash left ${fixed(cashLeft)}.`;
}
