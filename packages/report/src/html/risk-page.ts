// The page of `risk`: the loss first, then what it is made of, and the model last.
import type { RiskResult } from "../results.js";
import { coverageTable } from "../tables/coverage.js";
import { levelsTable } from "../tables/desk.js";
import { factorTable } from "../tables/factors.js";
import { describeUnmodelled } from "../tables/instruments.js";
import * as portfolio from "../tables/portfolio.js";
import * as risk from "../tables/risk.js";
import { dependenceSection } from "./dependence.js";
import { deskSections, deskSummary } from "./desk.js";
import { notesSection } from "./findings.js";
import { instrumentsSection } from "./instruments.js";
import { type Page, type Section, chart, folded, markup, paragraph, table } from "./markup.js";
import { leftOutCallout, settingsSection } from "./one-window.js";
import { inReturnUnits, timeAxis } from "./packing.js";

const MOST_BARS = 20;

export function riskPage(result: RiskResult): Page {
  const { coverage, notes } = result;
  const parameters = portfolio.estimatorTable(result);
  const unmodelled = describeUnmodelled(result);
  return {
    title: result.title ?? `Risk after ${result.asOf}`,
    summary: [
      markup`<p class="callout">${risk.describeLoss(result)}</p>`,
      unmodelled && paragraph(unmodelled),
      deskSummary(result),
      markup`<p>The forecast is by ${portfolio.basis(result)}.${
        notes.length > 0 &&
        markup` Read it with ${notes.length > 1 ? `its ${notes.length}` : "its"} <a href="#notes">${notes.length > 1 ? "notes" : "note"}</a>.`
      }</p>`,
    ],
    sections: [
      forecastSection(result),
      ...deskSections(result),
      positionsSection(result),
      instrumentsSection(result),
      fanSection(result),
      stressSection(result),
      recordSection(result),
      dependenceSection(result.dependence),
      coverage && {
        title: "VaR test",
        content: table(coverageTable([{ name: `last ${coverage.periods}`, coverage }])),
      },
      notesSection(result),
      settingsSection(result, []),
      parameters.rows.length > 0 && {
        title: "Parameters",
        content:
          parameters.rows.length > MOST_BARS
            ? folded(`All ${parameters.rows.length} parameters`, table(parameters))
            : table(parameters),
      },
    ],
  };
}

function forecastSection(result: RiskResult): Section {
  const { distribution, forecast, alpha } = result;
  const value = result.capital ?? result.value;
  const marks = [
    {
      name: `${portfolio.confidenceLevel(alpha)} VaR${forecast.valueAtRisk < 0 ? " (a gain)" : ""}`,
      at: -forecast.valueAtRisk,
    },
    { name: "expected shortfall", at: -forecast.expectedShortfall },
  ];
  return {
    title: "Forecast",
    lead: "Value at risk (VaR) is the loss that is passed only with the stated chance. Expected shortfall is the average loss when it is passed. Neither is annualised.",
    content: [
      distribution && chart("The forecast distribution", { kind: "distribution", ...distribution, value, marks }),
      table(portfolio.forecastTable(result)),
      table(levelsTable(result)),
    ],
  };
}

function positionsSection(result: RiskResult): Section {
  const { weights, contributions, ifSold } = result;
  const all = risk.positionsOf(result);
  const shares = contributions?.expectedShortfall ?? contributions?.variance;
  const size = (asset: string): number => Math.abs((shares ?? weights)[asset]);
  const largest = new Set(all.toSorted((a, b) => size(b) - size(a)).slice(0, MOST_BARS));
  const labels = all.filter((asset) => largest.has(asset));
  const name = `share of ${contributions?.expectedShortfall ? "shortfall" : "variance"}`;
  const series = [
    { name: "weight", values: labels.map((asset) => weights[asset]) },
    ...(shares ? [{ name, values: labels.map((asset) => shares[asset]) }] : []),
  ];
  const selling = ifSold
    ? " The last column is the change in expected shortfall if that position alone were closed for cash."
    : "";
  return {
    title: "Positions",
    lead: shares && `The shares of risk sum to 100%, and a negative one is a hedge.${selling}`,
    content: [
      labels.length > 0 && chart("Weights and shares of risk", { kind: "bars", labels, series }),
      labels.length < all.length && paragraph(`The ${labels.length} largest of ${all.length} positions are drawn.`),
      ...(result.factors ? [table(factorTable(result.factors))] : []),
      table(risk.positionsTable(result)),
      leftOutCallout(result),
    ],
  };
}

function fanSection(result: RiskResult): Section | undefined {
  const { fan } = result;
  const value = result.capital ?? result.value;
  return (
    fan && {
      title: "Horizon",
      lead: "Where the portfolio may stand if it is bought and held.",
      content: chart("The fan of outcomes by horizon", { kind: "fan", ...fan, value, unit: risk.periodName(result) }),
    }
  );
}

function stressSection(result: RiskResult): Section | false {
  const { stress = [] } = result;
  const series = [{ name: "return", values: stress.map((each) => each.return) }];
  return (
    stress.length > 0 && {
      title: "Stress",
      lead: "Today's weights, bought and held through a past period, or after a shock that the other assets follow. These have no probability.",
      content: [
        stress.length > 1 && chart("Stress results", { kind: "bars", labels: stress.map(({ name }) => name), series }),
        table(risk.stressTable(result)),
      ],
    }
  );
}

function recordSection(result: RiskResult): Section | undefined {
  const { record, recordCoverage: coverage } = result;
  if (!record || !coverage) return undefined;
  const { dates, realised, valueAtRisk } = record;
  return {
    title: "Track record",
    lead: "This estimator's past VaR for today's weights, each forecast made from earlier returns only.",
    content: [
      paragraph(risk.describeRecord(result) as string),
      chart("Past VaR and returns", {
        kind: "bands",
        time: timeAxis(dates),
        returns: inReturnUnits(realised),
        lines: [{ name: "VaR", values: inReturnUnits(valueAtRisk) }],
        failures: dates.flatMap((_, t) => (valueAtRisk[t] !== null && realised[t] < -valueAtRisk[t] ? t : [])),
      }),
      table(coverageTable([{ name: `${dates[0]} to ${dates.at(-1)}`, coverage }])),
    ],
  };
}
