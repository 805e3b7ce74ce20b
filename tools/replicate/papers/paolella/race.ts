// Figure 12's race with the two-normal mixture, section 4.2's simpler rule, and draws that know what a trade costs.
import { type Strategy, type StrategyResult, withCosts } from "@tailfolio/backtest";
import type { Returns } from "@tailfolio/core-plugin";
import { mean } from "@tailfolio/core-stats";
import { fixed, percent, printTable } from "../../markdown.js";
import { COST, type Measured, measure } from "./measure.ts";
import { type Draw, hairPlot, runDaily } from "./study.ts";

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
  const runs = new Map<string, { gross: StrategyResult; figures: Measured }[]>();
  const record = (gross: StrategyResult, net: StrategyResult): unknown =>
    runs.set(gross.name, [...(runs.get(gross.name) ?? []), { gross, figures: measure(returns, gross, net) }]);
  const run = async (strategies: Strategy[], seed?: number): Promise<void> => {
    const result = await runDaily(returns, { strategies, seed });
    const priced = withCosts(result, returns, COST);
    if (runs.size === 0) record(result.benchmark, priced.benchmark);
    result.strategies.forEach((strategy, k) => record(strategy, priced.strategies[k]));
  };
  await run(EXACT);
  for (const seed of seeds) {
    await run(SAMPLED, seed);
    console.error(`The race: seed ${seed} of ${seeds.length}`);
  }
  const rows = [...runs].map(([name, all]) => {
    const each = (key: keyof Measured): number[] => all.map(({ figures }) => figures[key]);
    const range = [Math.min(...each("logSharpe")), Math.max(...each("logSharpe"))];
    return [
      name,
      fixed(mean(each("logSharpe"))),
      all.length > 1 ? range.map((value) => fixed(value)).join(" to ") : "",
      ...(["logSharpeNet", "sharpe", "sharpeNet"] as const).map((key) => fixed(mean(each(key)))),
      ...(["turnover", "inCash", "kept"] as const).map((key) => percent(mean(each(key)), 0)),
    ];
  });
  printTable(
    `The race of figure 12, over ${seeds.length} seeds`,
    [
      "strategy",
      "log Sharpe",
      "over seeds",
      "after 10 bp",
      "Sharpe",
      "after 10 bp",
      "traded a day, %",
      "days in cash, %",
      "days kept, %",
    ],
    rows,
  );
  const shown = ["1/N", "Markowitz", MIXTURE, JOINED, DONT, BEST, `${DONT}, charged`].flatMap((name) =>
    (runs.get(name) ?? []).map(({ gross }) => gross),
  );
  draw(
    "figure-12",
    hairPlot("Figure 12: cumulative log returns, %", returns, shown),
    hairPlot("The same after 10 bp", returns, shown, COST),
  );
}
