import { backtest } from "@tailfolio/backtest";
import { matrix, toRows } from "@tailfolio/core-linalg";
import {
  allocate,
  context,
  ellipticalForecast,
  momentsOf,
  scenarioForecast,
  selectAssets,
  sliceReturns,
} from "@tailfolio/core-plugin";
import { seededRandom } from "@tailfolio/core-stats";
import { loadReturns } from "@tailfolio/data/node";
import { minEs } from "@tailfolio/downside-risk";
import optimizers, { linear, minVariance, quadratic } from "@tailfolio/optimizers";
import { sample } from "@tailfolio/volatility";
import { join } from "node:path";

const STOCKS = "sp500-471-stocks-daily-prices.csv.gz";
const DOW = "dow29-daily-prices.csv";
const ALPHA = 0.05;

const first = (count) => Array.from({ length: count }, (_, j) => j);
const largestGap = (ours, theirs) => ours.reduce((most, value, k) => Math.max(most, Math.abs(value - theirs[k])), 0);

async function load(folder, file, assets, options) {
  const { returns } = await loadReturns(join(folder, file), options);
  return assets ? selectAssets(returns, first(assets)) : returns;
}

/** The last `count` rows. Where there are too few, rows drawn at random and rescaled a little, so that none repeats. */
function scenariosOf({ rows, columns, data }, count) {
  if (count <= rows) return matrix(count, columns, data.slice((rows - count) * columns));
  const random = seededRandom(1);
  const drawn = matrix(count, columns);
  for (let t = 0; t < count; t++) {
    const from = random.integer(rows) * columns;
    for (let j = 0; j < columns; j++) drawn.data[t * columns + j] = data[from + j] * (1 + 0.3 * random.normal());
  }
  return drawn;
}

const minimumVariance = {
  id: "min-variance",
  title: "Minimum variance of 471 stocks, given the covariance",
  growth: { assets: [{ assets: 47 }, { assets: 470 }] },
  async prepare(folder, { assets } = {}) {
    const returns = await load(folder, STOCKS, assets);
    const moments = momentsOf(scenarioForecast(returns.assets, returns.values));
    const request = {
      forecast: ellipticalForecast(returns.assets, () => moments),
      objective: minVariance(),
      solver: quadratic(),
      context: context(),
    };
    return { input: { covariance: toRows(moments.covariance) }, run: async () => (await allocate(request)).weights };
  },
  peers: [{ name: "R quadprog", script: "quadprog_min_variance.R", target: 5 }],
  compare: (ours, theirs) => ({
    same: largestGap(ours, theirs) < 1e-8,
    detail: `weights within ${largestGap(ours, theirs).toExponential(0)}`,
  }),
};

function minimumShortfall(id, file, standard, extras) {
  return {
    id,
    title: `Minimum shortfall, ${standard.assets} assets by ${standard.scenarios.toLocaleString("en")} scenarios`,
    async prepare(folder, size) {
      const { assets, scenarios } = { ...standard, ...size };
      const returns = await load(folder, file, assets);
      const rows = scenariosOf(returns.values, scenarios);
      const request = { objective: minEs({ alpha: ALPHA }), solver: linear(), context: context() };
      return {
        input: extras.peers && { scenarios: toRows(rows), alpha: ALPHA },
        async run() {
          const forecast = scenarioForecast(returns.assets, rows);
          return -forecast.portfolio((await allocate({ ...request, forecast })).weights).tailMean("lower", ALPHA);
        },
      };
    },
    compare: (ours, theirs) => ({
      same: Math.abs(ours / theirs - 1) < 1e-7,
      detail: `shortfall within ${Math.abs(ours / theirs - 1).toExponential(0)}`,
    }),
    ...extras,
  };
}

const linprog = [{ name: "SciPy linprog", script: "scipy_min_shortfall.py", target: 3 }];

const WINDOW = 120;
const minimumVarianceBacktest = {
  id: "min-variance-backtest",
  title: "Minimum-variance backtest, FF25, 1,005 months",
  growth: { rows: [{ months: 100 }, { months: 1000 }] },
  async prepare(folder, { months = 1005 } = {}) {
    const returns = sliceReturns(await load(folder, "ff25-monthly-returns-pct.csv"), 0, WINDOW + months);
    // The peer neither forecasts VaR nor compares with 1/N.
    const study = {
      window: WINDOW,
      step: 1,
      varForecasts: false,
      compare: false,
      plugins: [optimizers],
      strategies: [{ estimator: sample(), objective: minVariance() }],
    };
    return {
      input: { returns: toRows(returns.values), window: WINDOW },
      run: async () => (await backtest(returns, study)).strategies[0].returns,
    };
  },
  peers: [
    { name: "NumPy and SciPy SLSQP", script: "scipy_min_variance_slsqp.py", target: 5 },
    { name: "NumPy and SciPy NNLS", script: "scipy_min_variance_nnls.py" },
  ],
  compare: (ours, theirs) => ({
    same: ours.length === theirs.length && largestGap(ours, theirs) < 1e-4,
    detail: `returns within ${largestGap(ours, theirs).toExponential(0)}`,
  }),
};

export default [
  minimumVariance,
  minimumShortfall(
    "min-es-29",
    DOW,
    { assets: 29, scenarios: 1000 },
    { peers: linprog, growth: { rows: [{ scenarios: 400 }, { scenarios: 4000 }] } },
  ),
  minimumShortfall(
    "min-es-100",
    STOCKS,
    { assets: 100, scenarios: 2500 },
    { peers: linprog, growth: { rows: [{}, { scenarios: 25_000 }], assets: [{ assets: 40 }, { assets: 400 }] } },
  ),
  minimumShortfall("min-es-memory", STOCKS, { assets: 100, scenarios: 25_000 }, { maxMegabytes: 400 }),
  minimumVarianceBacktest,
];
