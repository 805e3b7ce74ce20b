import type { Coverage } from "@tailfolio/backtest";
import { pValue, percent } from "./figures.js";
import { confidenceLevel } from "./portfolio.js";
import type { Table } from "./table.js";

export function coverageTable(rows: readonly { name: string; coverage: Coverage }[]): Table {
  const title = `${confidenceLevel(rows[0].coverage.alpha)} VaR against what happened (a p-value under 0.05 rejects the forecast)`;
  const cells = rows.map(({ name, coverage }) => [
    name,
    `${coverage.failures}/${coverage.periods}`,
    percent(coverage.failureRate),
    pValue(coverage.kupiec.pValue),
    pValue(coverage.conditionalCoverage.pValue),
    pValue(coverage.shortfall?.pValue),
    coverage.trafficLight.zone,
  ]);
  return { title, header: ["", "failures", "rate", "Kupiec", "Christoffersen", "shortfall", "Basel"], rows: cells };
}
