// The CSV files of `fit`, `risk` and `optimize`.
import type { RiskSummary } from "@tailfolio/core-plugin";
import type { FitResult, OptimizeResult, PortfolioResult, RiskResult } from "./results.js";
import { positionsByName } from "./tables/instruments.js";

type Cell = string | number | null | undefined;
type Rows = readonly (readonly Cell[])[];
type Tables = Record<string, Rows | undefined>;
type Shares = Readonly<Record<string, Readonly<Record<string, number>> | undefined>>;

export function fitTables({
  parameters,
  standardErrors: { hessian, robust },
  series,
}: FitResult): Record<string, Rows> {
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

function portfolioTables(result: PortfolioResult, contributions: Shares): Record<string, Rows> {
  const { weights, cash, asOf, horizon, alpha, forecast } = result;
  const moments = Object.entries(contributions).filter(([, shares]) => shares);
  return {
    weights: [
      ["asset", "weight", ...moments.map(([moment]) => `${moment}Share`)],
      ...Object.entries(weights).map(([asset, weight]) => [asset, weight, ...moments.map(([, by]) => by?.[asset])]),
      ...(cash === 0 ? [] : [["cash", cash, ...moments.map(() => null)]]),
    ],
    forecasts: [
      ["asOf", "horizon", "alpha", ...SUMMARY],
      [asOf, horizon, alpha, ...summaryCells(forecast)],
    ],
  };
}

function choiceTables({ weights, frontier, cloud, trades }: OptimizeResult): Tables {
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

export function optimizeTables(result: OptimizeResult): Tables {
  return { ...portfolioTables(result, result.contributions), ...choiceTables(result) };
}

const INSTRUMENT = [
  "type",
  "quantity",
  "price",
  "value",
  "exposure",
  "delta",
  "gamma",
  "vega",
  "impliedVolatility",
  "yield",
  "duration",
] as const;

export function riskTables(result: RiskResult): Tables {
  const {
    value,
    capital = value,
    money,
    weights,
    holdings,
    ifSold,
    stress,
    fan,
    record,
    sensitivities,
    profiles,
  } = result;
  const named = positionsByName(result);
  return {
    ...portfolioTables(result, result.contributions ?? {}),
    money: money && [
      ["value", "mean", "volatility", "valueAtRisk", "expectedShortfall"],
      [value, money.mean, money.volatility, money.valueAtRisk, money.expectedShortfall],
    ],
    positions: ifSold && [
      ["asset", "shares", "price", "value", "weight", "valueAtRiskIfSold", "expectedShortfallIfSold"],
      ...Object.entries(ifSold).map(([asset, change]) => [
        ...[
          asset,
          named.get(asset)?.quantity ?? holdings?.[asset]?.shares,
          named.get(asset)?.price ?? holdings?.[asset]?.price,
          capital && capital * weights[asset],
          weights[asset],
        ],
        ...[change.valueAtRisk, change.expectedShortfall],
      ]),
    ],
    instruments: sensitivities && [
      ["name", ...INSTRUMENT],
      ...[...named].map(([name, own]) => [name, ...INSTRUMENT.map((key) => own[key])]),
    ],
    sensitivities: sensitivities && [
      ["sensitivity", "money"],
      ...(["delta", "gamma", "vega"] as const).map((key) => [key, sensitivities[key]]),
      ...Object.entries(sensitivities.basisPoint ?? {}).map(([tenor, gain]) => [`basisPoint ${tenor}`, gain]),
    ],
    profiles: profiles && [
      ["underlying", "move", "gain"],
      ...profiles.flatMap(({ name, moves, gains }) => moves.map((move, k) => [name, move, gains[k]])),
    ],
    stress: stress && [
      ["stress", "from", "to", "return", "money", "filled"],
      ...stress.map((each) => [each.name, each.from, each.to, each.return, each.money, each.filled?.join(" ")]),
    ],
    fan: fan && [["periods", ...fan.levels], ...fan.periods.map((period, k) => [period, ...fan.quantiles[k]])],
    record: record && [
      ["date", "valueAtRisk", "realised"],
      ...record.dates.map((date, t) => [date, record.valueAtRisk[t], record.realised[t]]),
    ],
  };
}
