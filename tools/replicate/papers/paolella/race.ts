// Figure 12's race with the two-normal mixture, section 4.2's simpler rule, and draws that know what a trade costs.
import { type StrategyResult, withCosts } from "@tailfolio/backtest";
import { backtest } from "@tailfolio/backtest/node";
import type { Returns } from "@tailfolio/core-plugin";
import { mean } from "@tailfolio/core-stats";
import downsideRisk from "@tailfolio/downside-risk";
import optimizers from "@tailfolio/optimizers";
import volatility from "@tailfolio/volatility";
import type { Panel } from "../../figures.ts";
import { fixed, percent, printTable } from "../../markdown.js";
import { COST, type Measured, WINDOW, logReturnsOf, measure } from "./measure.ts";

type Study = Parameters<typeof backtest>[1];

const STUDY = {
  window: WINDOW,
  step: 1,
  varForecasts: false,
  compare: false,
  plugins: [volatility, optimizers, downsideRisk],
};
const OBJECTIVE = "min-es:minReturn=0.1";
const [DONT, BEST, MIXTURE, JOINED] = ["DDS + DONT", "DDS + DONT + section 4.2", "MCD", "MCD + DONT"];

const sampled = (name: string, options: string, tradingCost?: number): object => ({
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
];
const EXACT = [
  { name: "Markowitz", estimator: "sample", objective: "min-variance:minReturn=0.1" },
  { name: MIXTURE, estimator: "mcd-mixture", objective: OBJECTIVE },
];

export async function race(
  returns: Returns,
  seeds: readonly number[],
  draw: (name: string, ...panels: Panel[]) => void,
): Promise<void> {
  const runs = new Map<string, { gross: StrategyResult; figures: Measured }[]>();
  const record = (gross: StrategyResult, net: StrategyResult): unknown =>
    runs.set(gross.name, [...(runs.get(gross.name) ?? []), { gross, figures: measure(returns, gross, net) }]);
  const run = async (study: object): Promise<readonly StrategyResult[]> => {
    const result = await backtest(returns, { ...STUDY, ...study } as Study);
    const priced = withCosts(result, returns, COST);
    if (runs.size === 0) record(result.benchmark, priced.benchmark);
    result.strategies.forEach((strategy, k) => record(strategy, priced.strategies[k]));
    return result.strategies;
  };
  const [, mixture] = await run({ strategies: EXACT });
  for (const seed of seeds) {
    const [rule] = await run({ strategies: SAMPLED, seed });
    // The paper's suggestion: the mixture's portfolio, but cash on the days when the collapsing method does not trade.
    const weights = Object.fromEntries(
      mixture.rebalances.map(({ date, weights: held }, t) => [
        date,
        rule.rebalances[t].status === "no-trade" ? rule.rebalances[t].weights : held,
      ]),
    );
    await run({ strategies: [{ name: JOINED, weights }] });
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
  const panel = (title: string, cost: number): Panel => ({
    title,
    x: mixture.dates,
    lines: ["1/N", "Markowitz", MIXTURE, JOINED, DONT, BEST, `${DONT}, charged`].flatMap((name) =>
      (runs.get(name) ?? []).map(({ gross }) => {
        let total = 0;
        const values = logReturnsOf(returns, gross).map(
          (value, t) => (total += 100 * (value - cost * gross.rebalances[t].turnover)),
        );
        return { name, values };
      }),
    ),
  });
  draw("figure-12", panel("Figures 7, 10 and 12: cumulative log returns, %", 0), panel("The same after 10 bp", COST));
}
