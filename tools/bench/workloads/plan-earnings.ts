// What a plan earns over the one-period rule on real prices, after costs.
import { matrix } from "@tailfolio/core-linalg";
import { mean, standardDeviation } from "@tailfolio/core-stats";
import { loadReturns } from "@tailfolio/data/node";
import { backtest } from "@tailfolio/portfolio";
import { ledoitWolf } from "@tailfolio/volatility";
import { join } from "node:path";

/** Each is the sum of the returns from `from` to `to` days ago, times `sign`. It keeps `decay` of itself a day. */
const SIGNALS = {
  reversal: { sign: -1, from: 4, to: 0, skill: 0.02, decay: 0.8, periods: 5 },
  momentum: { sign: 1, from: 251, to: 21, skill: 0.02, decay: 0.99, periods: 10 },
};

export default Object.entries(SIGNALS).map(([name, { sign, from, to, skill, decay, periods }]) => ({
  id: `plan-earnings-${name}`,
  title: `A plan of ${periods} days beside the one-period rule: ${name} in 20 stocks, market neutral, 2005 to 2022`,
  once: true,
  async prepare(folder: string) {
    const { returns } = await loadReturns(join(folder, "skfolio-sp500-20-daily-prices.csv"), { from: "2004" });
    const { rows, columns, data } = returns.values;
    const scoreAt = (k: number): number => {
      let total = 0;
      for (let ago = to; ago <= from; ago++) total += data[k - ago * columns];
      return sign * total;
    };
    const scores = {
      ...returns,
      values: matrix(
        rows,
        columns,
        data.map((_, k) => scoreAt(k)),
      ),
    };
    const rule = { estimator: ledoitWolf(), objective: "mean-variance:riskAversion=10" };
    const study = {
      strategies: [rule, { ...rule, policy: `plan:periods=${periods},decay=${decay}` }],
      ...{ scores, skill, window: 252, step: 1, cost: 0.0005, costAware: true, benchmark: "cash" },
      ...{ limits: { budget: 0, minWeight: -0.2, maxWeight: 0.2 }, compare: false, varForecasts: false },
    };
    return {
      async run(): Promise<string> {
        const [single, planned] = (await backtest(returns, study)).strategies;
        const lead = planned.returns.map((value, t) => value - single.returns[t]);
        const figures = [single, planned].map(
          ({ metrics, fallbacks }) =>
            `${(100 * metrics.annualReturn).toFixed(2)}% a year, Sharpe ${metrics.sharpe?.toFixed(2)}, turnover ${metrics.annualTurnover.toFixed(0)} a year, ${fallbacks} fallbacks`,
        );
        const tStatistic = (mean(lead) * Math.sqrt(lead.length)) / standardDeviation(lead);
        return `one period: ${figures[0]}; plan: ${figures[1]}; t of the difference ${tStatistic.toFixed(1)}`;
      },
    };
  },
  describe: (answer: string): string => answer,
}));
