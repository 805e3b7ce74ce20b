import type { Coverage } from "@tailfolio/backtest";
import { pValue, percent } from "./figures.js";
import { confidenceLevel } from "./portfolio.js";
import type { Table } from "./table.js";

const REJECTED = 0.05;

/** The tests in a few words. The Basel light alone would show a VaR that is far too cautious as green. */
export function readCoverage({ alpha, failureRate, kupiec, conditionalCoverage, shortfall }: Coverage): string {
  if (kupiec.pValue < REJECTED) return failureRate < alpha ? "too cautious" : "fails too often";
  if (conditionalCoverage.pValue < REJECTED) return "fails in clusters";
  return shortfall && shortfall.pValue < REJECTED ? "shortfall too low" : "not rejected";
}

export function coverageTable(rows: readonly { name: string; coverage: Coverage }[]): Table {
  const { alpha, horizon } = rows[0].coverage;
  const span = horizon ? ` over ${horizon} periods` : "";
  const cells = rows.map(({ name, coverage }) => [
    name,
    `${coverage.failures}/${coverage.periods}`,
    percent(coverage.failureRate),
    pValue(coverage.kupiec.pValue),
    pValue(coverage.conditionalCoverage.pValue),
    pValue(coverage.shortfall?.pValue),
    coverage.trafficLight.zone,
    readCoverage(coverage),
  ]);
  const remarks = [
    horizon ? "The forecasts overlap, which the tests allow for." : [],
    cells.some((row) => row.at(-1) === "too cautious")
      ? "A VaR that is too cautious overstates the risk; the Basel light looks only for the opposite."
      : [],
  ].flat();
  return {
    title: `${confidenceLevel(alpha)} VaR${span} against what happened (a p-value under 0.05 rejects the forecast)`,
    header: ["", "failures", "rate", "Kupiec p", "Christoffersen p", "shortfall p", "Basel", "reading"],
    rows: cells,
    footer: remarks.length > 0 ? remarks.join(" ") : undefined,
  };
}
