// Iaquinta, Ortobelli and Angelelli, section V, on the Dow stocks: on the paper's grid and on the accurate one.
import { withCosts } from "@tailfolio/backtest";
import { backtest } from "@tailfolio/backtest/node";
import { sum } from "@tailfolio/core-linalg";
import { context, selectAssets, sliceReturns } from "@tailfolio/core-plugin";
import { fitEstimator } from "@tailfolio/core-plugin/engine";
import { discrete, mean, seededRandom } from "@tailfolio/core-stats";
import { loadReturns } from "@tailfolio/data/node";
import downsideRisk from "@tailfolio/downside-risk";
import markovChain, { horizonDistribution, markov } from "@tailfolio/markov-chain";
import optimizers from "@tailfolio/optimizers";
import volatility, { dynamicsOf, egarch, garch, gjr } from "@tailfolio/volatility";
import { join } from "node:path";
import { wealthOf } from "../figures.ts";
import { fixed, percent, printTable } from "../markdown.js";

const COST = 0.001;
/** The paper gives a figure of wealth, and this one number in its text. */
const PAPER = { "GARCH, paper grid": "about 2" };

export default async function replicate({ folder, quick, draw }) {
  await gridErrors(folder, quick ? 10_000 : 1_000_000);
  await ratioSurface(folder, quick ? 4 : 50, draw);
  await portfolios(folder, quick, draw);
}

/** Each grid against a simulation of the same fit, in a calm market and at the height of a crash. */
async function gridErrors(folder, paths) {
  const figures = (law) => [
    Math.sqrt(law.variance),
    law.quantile(0.05),
    law.tailMean("lower", 0.05),
    law.tailMean("upper", 0.05),
  ];
  const rows = [];
  for (const to of ["2019-12-31", "2020-03-16"]) {
    const options = { assets: ["SP500"], returns: "log", from: "2000-01-01", to };
    const { returns } = await loadReturns(join(folder, "sp500-nasdaq-daily-prices.csv"), options);
    for (const model of [garch, gjr, egarch]) {
      const fit = model().fit(returns.values.data);
      const random = seededRandom(1);
      const truth = figures(discrete(new Float64Array(paths).map(() => Math.expm1(sum(fit.simulate(20, random))))));
      const errors = ["accurate", "paper"].map((grid) => {
        const law = horizonDistribution(dynamicsOf(fit), { horizon: 20, variance: fit.forecast().variance, grid });
        return figures(law)
          .map((value, k) => percent(value / truth[k] - 1, 1))
          .join(", ");
      });
      rows.push([to, model.name.toUpperCase(), percent(-truth[2], 1), ...errors]);
    }
  }
  printTable(
    `S&P 500, 20 days: errors in volatility, VaR, shortfall and best tail against ${paths.toLocaleString("en")} paths, %`,
    ["as of", "model", "5% shortfall", "accurate grid", "paper grid"],
    rows,
  );
}

/** The paper does not name its three stocks, so these are the first three. */
async function ratioSurface(folder, steps, draw) {
  const { returns } = await loadReturns(join(folder, "dow29-daily-prices.csv"), { to: "2009-04-30" });
  const window = selectAssets(sliceReturns(returns, returns.dates.length - 2000), [0, 1, 2]);
  const x = Array.from({ length: steps + 1 }, (_, k) => k / steps);
  const panels = ["paper", "accurate"].map((grid) => {
    const forecast = fitEstimator(markov({ grid }), window, context()).forecast();
    const ratio = (weights) => {
      const law = forecast.portfolio(Float64Array.from(weights));
      return -law.tailMean("upper", 0.05) / law.tailMean("lower", 0.05);
    };
    const lines = [0, 0.25, 0.5, 0.75].map((third) => ({
      name: `${100 * third}% in ${window.assets[2]}`,
      values: x.map((share) => ratio([share * (1 - third), (1 - share) * (1 - third), third])),
    }));
    return {
      title: `Figure 1, ${grid} grid: the Rachev ratio, by ${window.assets[0]}'s share of the rest with ${window.assets[1]}`,
      x,
      lines,
    };
  });
  draw("figure-1", ...panels);
}

async function portfolios(folder, quick, draw) {
  const { returns } = await loadReturns(join(folder, "dow29-daily-prices.csv"), {
    to: quick ? "2009-05-04" : "2010-06-14",
  });
  const chains = ["paper", "accurate"].flatMap((grid) =>
    ["garch", "gjr", "egarch"].map((model) => ({
      name: `${model.toUpperCase()}, ${grid} grid`,
      estimator: `markov:model=${model},horizon=20,grid=${grid}`,
      objective: "rachev:alpha=0.05,beta=0.05",
      solver: `simplex-search:refine=false${quick ? ",evaluations=200" : ""}`,
    })),
  );
  const gross = await backtest(returns, {
    window: 1000,
    step: 1,
    start: "2009-05-01",
    // One block, so that every search but the first starts from the day before's portfolio.
    blockSize: 300,
    varForecasts: false,
    strategies: [...chains, { name: "Historical Sharpe", estimator: "sample", objective: "max-sharpe" }],
    plugins: [volatility, markovChain, optimizers, downsideRisk],
  });
  const net = withCosts(gross, returns, COST);
  const [before, after] = [gross, net].map(({ strategies, benchmark }) => [...strategies, benchmark]);
  const rows = before.map(({ name, metrics, rebalances }, k) => [
    name,
    PAPER[name] ?? "",
    fixed(metrics.finalWealth),
    fixed(after[k].metrics.finalWealth),
    fixed(metrics.sharpe),
    fixed(after[k].metrics.sharpe),
    fixed(gross.comparison.strategies.find((test) => test.name === name)?.pValue),
    percent(metrics.volatility, 0),
    percent(mean(rebalances.map(({ weights }) => Math.max(...Object.values(weights)))), 0),
    percent(mean(rebalances.map(({ turnover }) => turnover)), 0),
    rebalances.filter(({ status }) => status === "fallback").length,
  ]);
  const { dates } = gross.benchmark;
  const lines = before.map(({ name, returns: earned }) => ({ name, values: wealthOf(earned) }));
  draw("figure-2", { title: "Figure 2: wealth before costs", x: dates, lines });
  printTable(
    `Dow stocks, held for ${dates.length} days from ${dates[0]} to ${dates.at(-1)}`,
    [
      "strategy",
      "paper",
      "final wealth",
      "after 10 bp",
      "Sharpe",
      "after 10 bp",
      "p against 1/N",
      "volatility, %",
      "largest weight, %",
      "traded a day, %",
      "failed days",
    ],
    rows,
  );
}
