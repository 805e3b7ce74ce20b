import { backtest } from "@tailfolio/backtest";
import { filled, multiplyVector } from "@tailfolio/core-linalg";
import { context, fitEstimator, selectAssets, sliceReturns } from "@tailfolio/core-plugin";
import { discrete, mean, seededRandom, standardDeviation } from "@tailfolio/core-stats";
import { loadReturns } from "@tailfolio/data/node";
import downsideRisk from "@tailfolio/downside-risk";
import markovChain, { horizonDistribution, markov } from "@tailfolio/markov-chain";
import optimizers from "@tailfolio/optimizers";
import { gjr } from "@tailfolio/volatility";
import { join } from "node:path";

const HORIZON = 20;
const ALPHA = 0.05;
const ACCURACY = 0.03;
const CANDIDATES = 29;

const shortfallOf = (law) => -law.tailMean("lower", ALPHA);
const differ = (ours, theirs, limit, what) => {
  const gap = ours / theirs - 1;
  return { same: Math.abs(gap) < limit, detail: `shortfall ${(100 * gap).toFixed(1)}% from ${what}` };
};

/** A plain loop with the recursion written in: the fastest simulation that we could write. */
function simulate({ mu, omega, alpha, gamma, beta }, variance, paths, random) {
  const outcomes = new Float64Array(paths);
  for (let path = 0; path < paths; path++) {
    let total = HORIZON * mu;
    for (let t = 0, h = variance; t < HORIZON; t++) {
      const shock = Math.sqrt(h) * random.normal();
      total += shock;
      h = omega + alpha * shock * shock + 0.5 * gamma * shock * (shock - Math.abs(shock)) + beta * h;
    }
    outcomes[path] = Math.expm1(total);
  }
  return outcomes;
}

/** Times as many paths as put the shortfall within 3% 95 times in 100. The answer is that of two million. */
function measureSimulation({ parameters, variance }) {
  const random = seededRandom(1);
  const outcomes = simulate(parameters, variance, 2_000_000, random);
  const [edge, answer] = [discrete(outcomes).quantile(ALPHA), shortfallOf(discrete(outcomes))];
  const error = standardDeviation(outcomes.map((outcome) => Math.max(edge - outcome, 0) / ALPHA));
  const paths = Math.ceil(((1.96 * error) / (ACCURACY * answer)) ** 2);
  const times = Array.from({ length: 201 }, () => {
    const start = performance.now();
    shortfallOf(discrete(simulate(parameters, variance, paths, random)));
    return (performance.now() - start) / 1000;
  });
  return { seconds: times.sort((a, b) => a - b)[100], answer: { shortfall: answer, paths } };
}

const dow = async (folder, to) => (await loadReturns(join(folder, "dow29-daily-prices.csv"), { to })).returns;

/** Candidates as the search meets them: from equal weights, part of the way toward each asset. */
const candidate = (model) => ({
  id: `markov-candidate-${model}`,
  title: `One markov candidate: ${model} refitted on 1,000 days, then the paper's grid`,
  units: CANDIDATES,
  async prepare(folder, { rows = 1000, assets = 29 } = {}) {
    const all = await dow(folder, "2009-04-30");
    const columns = Array.from({ length: assets }, (_, j) => j % all.assets.length);
    const window = selectAssets(sliceReturns(all, all.dates.length - rows), columns);
    const candidates = Array.from({ length: CANDIDATES }, (_, k) => {
      const share = ((1 + (k % 8)) / 8) ** 2;
      return filled(assets, (1 - share) / assets).map((weight, j) => weight + (j === k ? share : 0));
    });
    const forecastOn = (grid) => fitEstimator(markov({ model, grid }), window, context()).forecast();
    const [paper, accurate] = [forecastOn("paper"), forecastOn("accurate")];
    const series = candidates.map((weights) => multiplyVector(window.values, weights).map(Math.log1p));
    const reference = candidates.map((weights) => shortfallOf(accurate.portfolio(weights)));
    return {
      input: { model, series, horizon: HORIZON },
      run: () => ({ paper: candidates.map((weights) => shortfallOf(paper.portfolio(weights))), accurate: reference }),
    };
  },
  peers: [{ name: "arch, fit and 1,000 paths", script: "arch_horizon.py", target: 50 }],
  compare(ours, theirs) {
    const [accurate, paper] = [ours.accurate, ours.paper].map((list) =>
      differ(mean(list), mean(theirs), 0.05, "arch's"),
    );
    return { same: accurate.same, detail: `${accurate.detail} on the default grid; ${paper.detail} on the paper's` };
  },
  growth: { rows: [{ rows: 250 }, { rows: 2500 }], assets: [{ assets: 29 }, { assets: 290 }] },
});

export default [
  {
    id: "markov-chain",
    title: "The 20-day shortfall of a GJR process, on the default grid",
    async prepare(folder) {
      const file = join(folder, "sp500-nasdaq-daily-prices.csv");
      const { returns } = await loadReturns(file, {
        assets: ["SP500"],
        returns: "log",
        from: "2000-01-01",
        to: "2019-12-31",
      });
      const fit = gjr().fit(returns.values.data);
      const input = { parameters: fit.parameters, variance: fit.forecast().variance };
      const dynamics = gjr().dynamics(input.parameters);
      return {
        input,
        run: () => shortfallOf(horizonDistribution(dynamics, { horizon: HORIZON, variance: input.variance })),
      };
    },
    peers: [{ name: "a simulation within 3%, 95 times in 100", measure: measureSimulation, target: 5 }],
    compare: (ours, { shortfall, paths }) =>
      differ(ours, shortfall, ACCURACY, `two million paths; ${paths.toLocaleString("en")} were timed`),
  },
  ...["garch", "gjr", "egarch"].map(candidate),
  {
    id: "markov-backtest",
    title: "Iaquinta's daily Rachev portfolio, 282 days under GARCH, one core",
    maxSeconds: 300,
    async prepare(folder) {
      const returns = await dow(folder, "2010-06-14");
      const strategies = [
        { estimator: "markov:grid=paper", objective: "rachev", solver: "simplex-search:refine=false" },
      ];
      const study = {
        window: 1000,
        step: 1,
        start: "2009-05-01",
        blockSize: 283,
        strategies,
        plugins: [markovChain, optimizers, downsideRisk],
      };
      return { run: async () => (await backtest(returns, study)).strategies[0].metrics.finalWealth };
    },
  },
];
