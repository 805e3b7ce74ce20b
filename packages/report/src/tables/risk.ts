// The sentences and tables of `risk`.
import type { RiskResult } from "../results.js";
import { percent } from "./figures.js";
import { positionsByName } from "./instruments.js";
import { money } from "./money.js";
import { VISIBLE, confidenceLevel } from "./portfolio.js";
import type { Table } from "./table.js";

const PERIODS: readonly (readonly [least: number, most: number, name: string])[] = [
  [240, 330, "trading day"],
  [360, 366, "day"],
  [51, 53, "week"],
  [12, 12, "month"],
  [4, 4, "quarter"],
  [1, 1, "year"],
];

/** What one row of the data covers, such as "trading day". `asOf` is any of its dates. */
export function periodName({ periodsPerYear, asOf }: Pick<RiskResult, "periodsPerYear" | "asOf">): string {
  const known =
    /^\d{4}-/.test(asOf) && PERIODS.find(([least, most]) => periodsPerYear >= least && periodsPerYear <= most);
  return known ? known[2] : "period";
}

/** The answer in plain words. */
export function describeLoss(result: RiskResult): string {
  const { value, capital = value, currency, horizon, asOf, alpha, forecast } = result;
  const unit = currency === undefined ? "" : ` ${currency}`;
  const size = (loss: number): string =>
    capital === undefined
      ? percent(Math.abs(loss))
      : `${money(result, capital * Math.abs(loss))}${unit} (${percent(Math.abs(loss))}${capital === value ? "" : " of its exposure"})`;
  const span = horizon === 1 ? `the ${periodName(result)}` : `the ${horizon} ${periodName(result)}s`;
  const subject = value === undefined ? "this portfolio" : `this portfolio of ${money(result, value)}${unit}`;
  const { valueAtRisk, expectedShortfall } = forecast;
  return (
    `In ${span} after ${asOf}, ${subject} has a ${confidenceLevel(1 - alpha)} chance of ` +
    `${valueAtRisk >= 0 ? "losing more" : "gaining less"} than ${size(valueAtRisk)}. ` +
    `If it does, the average ${expectedShortfall >= 0 ? "loss" : "gain"} is ${size(expectedShortfall)}.`
  );
}

/** The positions, those that cause most of the shortfall first. */
export function positionsOf({ weights, contributions, sensitivities }: RiskResult): string[] {
  const shares = contributions?.expectedShortfall ?? contributions?.variance ?? weights;
  return (
    Object.keys(weights)
      // A book with instruments names only what it holds, and a future is worth nothing.
      .filter((asset) => weights[asset] !== 0 || sensitivities)
      .sort((a, b) => shares[b] - shares[a])
  );
}

const priceDigits = (price: number): Intl.NumberFormatOptions =>
  Math.abs(price) < 2
    ? { minimumSignificantDigits: 3, maximumSignificantDigits: 5 }
    : { minimumFractionDigits: 2, maximumFractionDigits: 2 };

export function positionsTable(result: RiskResult, most = Infinity): Table {
  const { weights, cash, holdings, contributions = {}, ifSold } = result;
  const value = result.capital ?? result.value;
  const named = positionsByName(result);
  const quantityOf = (name: string): number | undefined => named.get(name)?.quantity ?? holdings?.[name]?.shares;
  const priceOf = (name: string): number | undefined => named.get(name)?.price ?? holdings?.[name]?.price;
  const change = (amount: number | undefined): string =>
    value === undefined
      ? `${(amount ?? 0) > 0 ? "+" : ""}${percent(amount, 3)}`
      : money(result, amount && value * amount, true);
  const columns: (false | undefined | readonly [string, (asset: string) => string, string?])[] = [
    holdings && [
      result.sensitivities ? "quantity" : "shares",
      (asset) => quantityOf(asset)?.toLocaleString("en", { maximumFractionDigits: 8 }) ?? "-",
    ],
    holdings && [
      "price",
      (asset) => priceOf(asset)?.toLocaleString("en", priceDigits(priceOf(asset) as number)) ?? "-",
    ],
    value !== undefined && ["value", (asset) => money(result, value * weights[asset]), money(result, value * cash)],
    ["weight", (asset) => percent(weights[asset]), percent(cash)],
    contributions.variance && ["share of variance", (asset) => percent(contributions.variance?.[asset], 1)],
    contributions.expectedShortfall && [
      "share of shortfall",
      (asset) => percent(contributions.expectedShortfall?.[asset], 1),
    ],
    ifSold && ["shortfall if sold", (asset) => change(ifSold[asset]?.expectedShortfall)],
  ];
  const shown = columns.flatMap((column) => (column ? [column] : []));
  const assets = positionsOf(result);
  const rows = assets.slice(0, most).map((asset) => [asset, ...shown.map(([, cell]) => cell(asset))]);
  if (Math.abs(cash) >= VISIBLE) rows.push(["cash", ...shown.map(([, , ofCash = ""]) => ofCash)]);
  const footer =
    assets.length > most ? `${assets.length - most} more positions are in the JSON and the report.` : undefined;
  return { header: ["asset", ...shown.map(([name]) => name)], rows, footer };
}

export function stressTable(result: RiskResult): Table {
  const { stress = [], value } = result;
  const rows = stress.map((each) => [
    `${each.name}${each.filled ? " *" : ""}`,
    each.from ?? "",
    each.to ?? "",
    percent(each.return),
    ...(value === undefined ? [] : [money(result, each.money)]),
  ]);
  const filled = [...new Set(stress.flatMap((each) => each.filled ?? []))];
  return {
    header: ["stress", "from", "to", "return", ...(value === undefined ? [] : ["money"])],
    rows,
    footer:
      filled.length > 0 ? `* Filled in from the other assets, for want of prices: ${filled.join(", ")}.` : undefined,
  };
}

/** Whether the VaR can be trusted, in plain words. */
export function describeRecord(result: RiskResult): string | undefined {
  const { recordCoverage: coverage } = result;
  if (!coverage) return undefined;
  const { failures, periods, alpha, failureRate, kupiec, conditionalCoverage, shortfall } = coverage;
  const expected = Number((alpha * periods).toFixed(1));
  const verdict =
    kupiec.pValue < 0.05
      ? failureRate > alpha
        ? "That is too often to be chance: expect this forecast to understate the risk."
        : "That is too seldom to be chance: this forecast has been too cautious."
      : conditionalCoverage.pValue < 0.05
        ? "The count is within chance, but the failures came in clusters: the forecast is slow when markets turn."
        : shortfall && shortfall.pValue < 0.05
          ? "The count is as it should be, but those losses were larger than forecast: expect the shortfall to be too low."
          : expected < 10
            ? "That is within chance, though so short a record can show little."
            : "That is within chance.";
  return `Out of sample, the loss of one ${periodName(result)} passed its VaR in ${failures} of ${periods} past forecasts, where ${expected} were expected. ${verdict}`;
}
