// The page of `optimize`, and the parts that those of `fit` and `risk` share with it.
import type { RiskSummary } from "@tailfolio/core-plugin";
import type { ScatterSpec } from "../page/specs.js";
import type { OptimizeResult, PortfolioResult } from "../results.js";
import * as portfolio from "../tables/portfolio.js";
import { signalSection } from "./attribution.js";
import { correlationFigure } from "./correlations.js";
import { notesSection } from "./findings.js";
import {
  type Content,
  type Page,
  type Section,
  chart,
  facts,
  folded,
  markup,
  paragraph,
  picker,
  table,
} from "./markup.js";
import { rounded, spreadIndices } from "./packing.js";

const MOST_BARS = 40;
const MOST_DOTS = 3000;

export function leftOutCallout(result: PortfolioResult): Content {
  const sentence = portfolio.describeLeftOut(result);
  return sentence && markup`<p class="callout warning">${sentence}</p>`;
}

export function optimizePage(result: OptimizeResult): Page {
  const { status, objective, solver, expectedReturns, limits, trades } = result;
  const isInvested = status !== "no-trade";
  return {
    title: `Weights after ${result.asOf}`,
    summary: [
      paragraph(portfolio.describeChoice(result)),
      !isInvested && markup`<p class="callout">No trade: hold cash.</p>`,
    ],
    sections: [
      isInvested && {
        title: "Weights",
        lead: "Each asset's weight, beside its contribution to the portfolio's risk.",
        content: [
          weightBars(result),
          table(portfolio.weightsTable(result)),
          higherMoments(result),
          leftOutCallout(result),
        ],
      },
      {
        ...forecastSection(result),
        content: [forecastSection(result).content, portfolio.describeStanding(result).map(paragraph)],
      },
      signalSection(result.signal),
      frontierSection(result),
      result.correlations && {
        title: "Correlations",
        lead: "Over the window, with like assets side by side. The tree joins the most alike first.",
        content: correlationFigure(result.correlations),
      },
      trades && { title: "Trades", content: table(portfolio.tradesTable(trades)) },
      notesSection(result),
      settingsSection(result, [
        ["Objective", objective],
        ["Solver", solver],
        ["Expected returns", expectedReturns ?? "the estimator's"],
        ["Limits", JSON.stringify(limits) === "{}" ? "long only" : markup`<code>${JSON.stringify(limits)}</code>`],
      ]),
    ],
  };
}

const forecastSection = (result: PortfolioResult): Section => ({
  title: "Forecast",
  lead: "Not annualised. VaR and expected shortfall are positive for losses.",
  content: table(portfolio.forecastTable(result)),
});

export function settingsSection(
  { estimator, seed }: PortfolioResult,
  more: readonly (readonly [string, Content])[],
): Section {
  return { title: "Settings", content: facts([["Estimator", estimator], ...more, ["Seed", seed]]) };
}

function higherMoments(result: OptimizeResult): Content {
  const hasMore = portfolio.distinctShares(result, true).length > portfolio.distinctShares(result).length;
  return hasMore && folded("Shares of skewness and kurtosis", table(portfolio.weightsTable(result, true)));
}

function weightBars(result: OptimizeResult): Content {
  const all = portfolio.holdingsOf(result);
  const largest = new Set(all.toSorted(([, a], [, b]) => Math.abs(b) - Math.abs(a)).slice(0, MOST_BARS));
  const held = all.filter((holding) => largest.has(holding));
  const cash = Math.abs(result.cash) < portfolio.VISIBLE ? [] : [result.cash];
  const shares = portfolio
    .distinctShares(result)
    .flatMap(([moment, byAsset]) =>
      byAsset
        ? [{ name: `share of ${portfolio.riskName(result, moment)}`, values: held.map(([asset]) => byAsset[asset]) }]
        : [],
    );
  return [
    chart("Weights", {
      kind: "bars",
      labels: [...held.map(([asset]) => asset), ...cash.map(() => "cash")],
      series: [{ name: "weight", values: [...held.map(([, weight]) => weight), ...cash] }, ...shares],
    }),
    held.length < all.length && paragraph(`The ${held.length} largest of ${all.length} holdings are drawn.`),
  ];
}

interface Placed {
  readonly forecast: RiskSummary;
  readonly measure?: number;
}

function frontierSection(result: OptimizeResult): Section | undefined {
  const { frontier = [], singleAssets = [], cloud, measure, alpha, horizon, periodsPerYear } = result;
  if (frontier.length === 0 && !cloud) return undefined;
  const perYear = periodsPerYear / horizon;
  const span = horizon === 1 ? "one period" : `${horizon} periods`;
  const panel = (
    label: string,
    riskOf: (placed: Placed) => number | null | undefined,
    withCloud = false,
  ): readonly [string, Content] => {
    const pointOf = (placed: Placed): (readonly [number, number])[] => {
      const x = riskOf(placed);
      return typeof x === "number" ? [[rounded(x), rounded(placed.forecast.mean * perYear)]] : [];
    };
    const candidates =
      cloud && withCloud
        ? spreadIndices(cloud.means.length, MOST_DOTS).map(
            (k) => [cloud.shortfalls[k], cloud.means[k] * perYear] as const,
          )
        : [];
    const assets = singleAssets.filter((asset) => pointOf(asset).length > 0);
    const layers: ScatterSpec["layers"] = [
      { name: "candidates", mark: "cloud", points: candidates.filter((point) => point.every(Number.isFinite)) },
      { name: "assets", mark: "rings", points: assets.flatMap(pointOf), labels: assets.map(({ asset }) => asset) },
      { name: "frontier", mark: "curve", points: frontier.flatMap(pointOf) },
      { name: "chosen", mark: "star", points: pointOf({ forecast: result.forecast, measure: measure?.value }) },
    ];
    const drawn = layers.filter(({ points }) => points.length > 0);
    return [
      label,
      chart(`Mean against ${label}`, { kind: "scatter", x: label, y: "mean, a year", percent: true, layers: drawn }),
    ];
  };
  const panels = [
    panel("volatility, a year", ({ forecast }) => forecast.volatility && forecast.volatility * Math.sqrt(perYear)),
    panel(
      `${portfolio.confidenceLevel(alpha)} expected shortfall, ${span}`,
      ({ forecast }) => forecast.expectedShortfall,
      true,
    ),
  ];
  if (cloud) panels.reverse();
  if (measure && measure.name !== "volatility" && !cloud)
    panels.unshift(panel(measure.name, (placed) => placed.measure));
  return {
    title: "Frontier",
    lead: "The forecast mean and risk of the best portfolio as the required return rises, beside each asset held alone. The yearly mean is the mean times the periods, not compounded.",
    content: [
      picker("Risk", panels),
      frontier.length > 0 && folded("The frontier's points", table(portfolio.frontierTable(frontier, result))),
    ],
  };
}
