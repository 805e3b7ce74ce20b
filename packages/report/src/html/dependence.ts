import type { DependenceReport } from "@tailfolio/core-plugin/engine";
import { normalDensity } from "@tailfolio/core-stats";
import { fixed, pValue } from "../tables/figures.js";
import { type Section, chart, paragraph } from "./markup.js";
import { rounded, timeAxis } from "./packing.js";

export function dependenceSection(report: DependenceReport | undefined): Section | undefined {
  if (!report) return undefined;
  const { dates, correlations, constantCorrelation: test, density } = report;
  const [first, ...pairs] = correlations.map(({ name, values }) => ({
    name,
    values: values.map((value) => rounded(value)),
  }));
  const verdict = test.pValue < 0.05 ? "rejects constant correlations" : "finds no sign that correlations move";
  return {
    title: "Correlations and innovations",
    lead: "The correlations that the model had in each period, and the shape that it gives the portfolio's next return.",
    content: [
      chart("Conditional correlations", {
        kind: "lines",
        time: timeAxis(dates),
        label: "Correlation",
        percent: false,
        lines: pairs,
        benchmark: first,
      }),
      Number.isFinite(test.pValue) &&
        paragraph(
          `A test on five lags ${verdict} at the 5% level (statistic ${fixed(test.statistic)}, p ${pValue(test.pValue)}).`,
        ),
      chart("The density of the standardised return", {
        kind: "scatter",
        x: "Standard deviations from the mean",
        y: "Density",
        percent: false,
        layers: [
          { name: "the model", mark: "curve", points: density.at.map((z, k) => [z, rounded(density.values[k])]) },
          { name: "normal", mark: "guide", points: density.at.map((z) => [z, rounded(normalDensity(z))]) },
        ],
      }),
    ],
  };
}
