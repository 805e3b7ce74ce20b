import { normalQuantile } from "@tailfolio/core-stats";
import type { ScatterSpec } from "../page/specs.js";
import type { FitResult } from "../results.js";
import * as fit from "../tables/fit.js";
import { type Page, type Section, chart, markup, paragraph, table } from "./markup.js";
import { notesSection } from "./findings.js";
import { inReturnUnits, rounded, spreadIndices, timeAxis } from "./packing.js";

/** The points at each end of a QQ plot that are all drawn. The middle is a solid line anyway. */
const TAIL_DOTS = 300;

export function fitPage(result: FitResult): Page {
  const { dates, returns, volatility } = result.series;
  const [comparison, stability] = [fit.comparisonTable(result), fit.describeStability(result)];
  return {
    title: `Volatility of ${result.asset}`,
    summary: markup`<p${!result.converged && markup` class="callout warning"`}>${fit.describeFit(result)}</p>`,
    sections: [
      comparison && {
        title: "Models",
        lead: "Ranked by BIC. A small p says that clustering is left in the squared residuals, or that the law does not fit. The rest of the page describes the first model.",
        content: table(comparison),
      },
      {
        title: "Parameters",
        content: [table(fit.parameterTable(result)), fit.describeLikelihood(result).map(paragraph)],
      },
      {
        title: "Volatility",
        lead: "Each period's return, with plus and minus its conditional standard deviation.",
        content: chart("Volatility and returns", {
          kind: "bands",
          time: timeAxis(dates),
          returns: inReturnUnits(returns),
          lines: [{ name: "volatility", values: inReturnUnits(volatility), mirrored: true }],
        }),
      },
      {
        title: "Residuals",
        lead: "Each return as the normal score of its probability under the model. The dots follow the line if the model is right; ends that bend away from it are tails that it misjudges.",
        content: [
          chart("QQ plot", qqSpec(result)),
          table(fit.diagnosticsTable(result)),
          stability && paragraph(stability),
        ],
      },
      transformSection(result),
      impactSection(result),
      { title: "Forecast", content: table(fit.volatilityForecastTable(result)) },
      notesSection(result),
    ],
  };
}

function qqSpec({ series }: FitResult): ScatterSpec {
  const scores = series.normalScores.filter(Number.isFinite).sort((a, b) => a - b);
  const middle = new Set(spreadIndices(scores.length, TAIL_DOTS));
  const points = scores.flatMap((score, k) =>
    middle.has(k) || Math.min(k, scores.length - 1 - k) < TAIL_DOTS
      ? [[rounded(normalQuantile((k + 0.5) / scores.length)), rounded(score)] as const]
      : [],
  );
  const ends = [...points.slice(0, 1), ...points.slice(-1)].map(([x]) => [x, x] as const);
  const layers = [
    { name: "residuals", mark: "dots", points },
    { name: "the model", mark: "guide", points: ends },
  ] as const;
  return { kind: "scatter", x: "Normal quantile", y: "Normal score", percent: false, layers };
}

function transformSection({ diagnostics: { transform }, observations }: FitResult): Section | undefined {
  if (!transform) return undefined;
  const { counts } = transform;
  const edge = (k: number): number => Math.round((100 * k) / counts.length);
  return {
    title: "Probabilities",
    lead: `Each return's probability under the model. If the model is right, every bin holds about ${(100 / counts.length).toFixed(0)}% of them.`,
    content: chart("The probability integral transform", {
      kind: "bars",
      labels: counts.map((_, k) => `${edge(k)} to ${edge(k + 1)}%`),
      series: [{ name: "share of returns", values: counts.map((count) => count / observations) }],
    }),
  };
}

function impactSection({ newsImpact }: FitResult): Section | undefined {
  const points = newsImpact?.residuals.map((residual, k) => [residual, Math.sqrt(newsImpact.variances[k])] as const);
  return (
    points && {
      title: "News impact",
      lead: "The next period's volatility after each surprise in the return, from a period of average variance.",
      content: chart("The news impact curve", {
        kind: "scatter",
        x: "Surprise",
        y: "Next volatility",
        percent: true,
        layers: [{ name: "volatility", mark: "curve", points }],
      }),
    }
  );
}
