import { backtest } from "@tailfolio/backtest";
import { matrix, multiplyVector, row, sum, useSimd } from "@tailfolio/core-linalg";
import { context, fitEstimator, selectAssets, sliceReturns } from "@tailfolio/core-plugin";
import { mean, seededRandom } from "@tailfolio/core-stats";
import { loadReturns } from "@tailfolio/data/node";
import downsideRisk from "@tailfolio/downside-risk";
import optimizers from "@tailfolio/optimizers";
import volatility, { nctAparch } from "@tailfolio/volatility";
import { join } from "node:path";
import { measureOurs } from "../harness/ours.js";

const CANDIDATES = 900;
/** How many of them arch fits. */
const COMPARED = 10;

const dow = async (folder, options) =>
  (await loadReturns(join(folder, "dow29-daily-prices.csv"), { returns: "log", ...options })).returns;

/** One day of the paper's search: a new window, and the shortfall of each candidate. */
async function prepareCandidates(folder, { rows = 250, assets = 29, simd = true } = {}) {
  const all = await dow(folder, { to: "2011-12-30" });
  const columns = Array.from({ length: assets }, (_, j) => j % all.assets.length);
  const window = selectAssets(sliceReturns(all, all.dates.length - rows), columns);
  const random = seededRandom(1);
  const weights = matrix(CANDIDATES, assets);
  for (let k = 0; k < CANDIDATES; k++) {
    const draws = new Float64Array(assets).map(() => random.gamma(1));
    row(weights, k).set(draws.map((draw) => draw / sum(draws)));
  }
  const series = Array.from({ length: COMPARED }, (_, k) => multiplyVector(window.values, row(weights, k)));
  useSimd(simd);
  return {
    input: { series, folder },
    run() {
      const forecasts = fitEstimator(nctAparch(), window, context()).forecast().portfolios(weights);
      return {
        shortfalls: forecasts.map((forecast) => -forecast.tailMean("lower", 0.05)),
        valuesAtRisk: forecasts.slice(0, COMPARED).map((forecast) => -forecast.quantile(0.05)),
      };
    },
  };
}

export default [
  {
    id: "collapsing-candidate",
    title: "One nct-aparch candidate, 29 assets by 250 days",
    units: CANDIDATES,
    prepare: prepareCandidates,
    peers: [
      {
        name: "arch, GJR skew-t fit",
        script: "arch_collapsing.py",
        target: 5000,
        // The models differ: ours fixes the filter that arch estimates.
        compare(ours, theirs) {
          const gap = mean(ours.valuesAtRisk) / mean(theirs) - 1;
          return { same: Math.abs(gap) < 0.25, detail: `another model, VaR differs by ${(100 * gap).toFixed(0)}%` };
        },
      },
      {
        name: "our plain TypeScript",
        measure: ({ folder }) => measureOurs("collapsing-candidate", folder, { simd: false }),
        target: 2,
        compare: (ours, theirs) => ({
          same: ours.shortfalls.join() === theirs.shortfalls.join(),
          detail: "bit for bit",
        }),
      },
    ],
    growth: { rows: [{ rows: 250 }, { rows: 2500 }], assets: [{ assets: 29 }, { assets: 290 }] },
  },
  {
    id: "collapsing-first-use",
    title: "The first nct-aparch forecast, which builds the tables",
    once: true,
    maxSeconds: 0.2,
    async prepare(folder) {
      const window = sliceReturns(await dow(folder), 0, 250);
      const weights = new Float64Array(29).fill(1 / 29);
      return {
        run: () => fitEstimator(nctAparch(), window, context()).forecast().portfolio(weights).tailMean("lower", 0.05),
      };
    },
  },
  {
    id: "collapsing-backtest",
    title: "Paolella's 15-year run, 900 candidates a day, one core",
    maxSeconds: 60,
    maxMegabytes: 500,
    async prepare(folder, { days = 3673 } = {}) {
      const returns = sliceReturns(await dow(folder, { from: "1999-06-01" }), 0, 250 + days);
      const strategies = [
        { estimator: "nct-aparch", objective: "min-es:minReturn=0.1", solver: "sampling:samples=900,cutoff=8" },
      ];
      const study = { window: 250, step: 1, strategies, plugins: [volatility, optimizers, downsideRisk] };
      return { run: async () => (await backtest(returns, study)).strategies[0].metrics.sharpe };
    },
    growth: { rows: [{ days: 367 }, { days: 3670 }] },
  },
];
