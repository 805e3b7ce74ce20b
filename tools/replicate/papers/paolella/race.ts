// Figure 12's race with the two-normal mixture, section 4.2's simpler rule, and draws that know what a trade costs.
import type { Strategy } from "@tailfolio/backtest";
import type { Returns } from "@tailfolio/core-plugin";
import { printTable } from "../../markdown.js";
import { COST } from "./measure.ts";
import { COLUMNS, TrackRecord } from "./record.ts";
import { type Draw, hairPlot } from "./study.ts";

const OBJECTIVE = "min-es:minReturn=0.1";
const [DONT, BEST, MIXTURE, JOINED] = ["DDS + DONT", "DDS + DONT + section 4.2", "MCD", "MCD + DONT"];

const sampled = (name: string, options: string, tradingCost?: number): Strategy => ({
  name,
  estimator: "nct-aparch",
  objective: OBJECTIVE,
  solver: `sampling:cutoff=8${options}`,
  limits: tradingCost === undefined ? undefined : { tradingCost },
});
const SAMPLED = [
  sampled(DONT, ""),
  sampled("DDS + DONT, raised to 8 samples", ",shortlist=8"),
  sampled("DDS + DONT, raised to 90 samples", ",shortlist=90"),
  sampled(BEST, ",maxShortfall=0.02"),
  sampled(`${DONT}, charged`, "", COST),
  sampled(`${BEST}, charged`, ",maxShortfall=0.02", COST),
  { name: JOINED, estimator: "mcd-mixture", objective: OBJECTIVE, solver: "cash-rule:estimator=nct-aparch" },
];
const EXACT = [
  { name: "Markowitz", estimator: "sample", objective: "min-variance:minReturn=0.1" },
  { name: MIXTURE, estimator: "mcd-mixture", objective: OBJECTIVE },
];

export async function race(returns: Returns, seeds: readonly number[], draw: Draw): Promise<void> {
  const record = new TrackRecord(returns);
  await record.run({ strategies: EXACT });
  for (const seed of seeds) {
    await record.run({ strategies: SAMPLED, seed });
    console.error(`The race: seed ${seed} of ${seeds.length}`);
  }
  printTable(
    `The race of figure 12, over ${seeds.length} seeds`,
    ["strategy", ...COLUMNS],
    record.names.map((name) => [name, ...record.cellsOf(name)]),
  );
  const shown = record.runsOf("1/N", "Markowitz", MIXTURE, JOINED, DONT, BEST, `${DONT}, charged`);
  draw(
    "figure-12",
    hairPlot("Figure 12: cumulative log returns, %", returns, shown),
    hairPlot("The same after 10 bp", returns, shown, COST),
  );
}
