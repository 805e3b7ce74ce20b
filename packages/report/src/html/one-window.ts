// The page of `optimize`, and the parts that those of `fit` and `risk` share with it.
import type { RiskSummary } from "@tailfolio/core-plugin";
import type { ScatterSpec } from "../page/specs.js";
import type { OptimizeResult, PortfolioResult, WindowResult } from "../results.js";
import * as portfolio from "../tables/portfolio.js";
import {
  type Content,
  type Page,
  type Section,
  chart,
  facts,
  folded,
  list,
  markup,
  paragraph,
  picker,
  table,
} from "./markup.js";
import { spreadIndices } from "./packing.js";

const MOST_BARS = 40;
const MOST_DOTS = 3000;

export const notesSection = ({ notes }: WindowResult): Section | false =>
  notes.length > 0 && { title: "Notes", content: list(notes) };

export function leftOutCallout(result: PortfolioResult): Content {
  const sentence = portfolio.describeLeftOut(result);
  return sentence && markup`<p class="callout warning">${sentence}</p>`;
}

export function optimizePage(result: OptimizeResult): Page {
  const { status, contributions, objective, solver, expectedReturns, limits, trades } = result;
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
        content: [weightBars(result, contributions), table(portfolio.weightsTable(result)), leftOutCallout(result)],
      },
      forecastSection(result),
      frontierSection(result),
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

function weightBars(result: PortfolioResult, contributions: OptimizeResult["contributions"]): Content {
  const all = portfolio.holdingsOf(result);
  const largest = new Set(all.toSorted(([, a], [, b]) => Math.abs(b) - Math.abs(a)).slice(0, MOST_BARS));
  const held = all.filter((holding) => largest.has(holding));
  const cash = Math.abs(result.cash) < portfolio.VISIBLE ? [] : [result.cash];
  const shares = Object.entries(contributions).flatMap(([moment, byAsset]) =>
    byAsset ? [{ name: `share of ${moment}`, values: held.map(([asset]) => byAsset[asset]) }] : [],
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

function frontierSection({ frontier = [], cloud, forecast, alpha }: OptimizeResult): Section | undefined {
  if (frontier.length === 0 && !cloud) return undefined;
  const panel = (risk: "volatility" | "expectedShortfall", label: string): readonly [string, Content] => {
    const pointOf = (summary: RiskSummary): (readonly [number, number])[] => {
      const x = summary[risk];
      return x === null ? [] : [[x, summary.mean]];
    };
    const candidates =
      cloud && risk === "expectedShortfall"
        ? spreadIndices(cloud.means.length, MOST_DOTS).map((k) => [cloud.shortfalls[k], cloud.means[k]] as const)
        : [];
    const layers: ScatterSpec["layers"] = [
      { name: "candidates", mark: "cloud", points: candidates.filter((point) => point.every(Number.isFinite)) },
      { name: "frontier", mark: "curve", points: frontier.flatMap((point) => pointOf(point.forecast)) },
      { name: "chosen", mark: "star", points: pointOf(forecast) },
    ];
    const drawn = layers.filter(({ points }) => points.length > 0);
    return [
      label,
      chart(`Mean against ${label}`, { kind: "scatter", x: label, y: "mean", percent: true, layers: drawn }),
    ];
  };
  const panels = [
    panel("volatility", "volatility"),
    panel("expectedShortfall", `${portfolio.confidenceLevel(alpha)} expected shortfall`),
  ];
  return {
    title: "Frontier",
    lead: "The forecast mean and risk of the best portfolio as the required return rises. Not annualised.",
    content: [
      picker("Risk", cloud ? panels.reverse() : panels),
      frontier.length > 0 && folded("The frontier's points", table(portfolio.frontierTable(frontier))),
    ],
  };
}
