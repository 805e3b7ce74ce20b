import { backtest, threads } from "@tailfolio/backtest/node";
import { column, toRows } from "@tailfolio/core-linalg";
import { allocate, context, fitEstimator, selectAssets, sliceReturns } from "@tailfolio/core-plugin";
import { loadReturns } from "@tailfolio/data/node";
import { gjrsk, goGarch, goGjrsk, minMoments } from "@tailfolio/higher-moments";
import optimizers, { smooth } from "@tailfolio/optimizers";
import { join } from "node:path";

const SERIES = 100;
const MONTHS = 120;

const industries = async (folder) =>
  (
    await loadReturns(join(folder, "ff17-monthly-returns-pct.csv"), {
      input: "returns",
      unit: "percent",
      to: "2020-03-31",
    })
  ).returns;

async function stocks(folder, rows, assets) {
  const { returns } = await loadReturns(join(folder, "sp500-471-stocks-daily-prices.csv.gz"));
  return selectAssets(sliceReturns(returns, 0, rows), [...Array(assets).keys()]);
}

/** The author's package has no term for the first month, so ours is taken off. */
function afterFirstMonth(fit, [first]) {
  const [law, step] = [fit.distributionAt(0), 1e-5];
  return fit.logLikelihood - Math.log((law.cdf(first + step) - law.cdf(first - step)) / (2 * step));
}

export default [
  {
    id: "gjrsk",
    title: "GJRSK, 120 months",
    units: SERIES,
    growth: { rows: [{}, { months: 1100 }] },
    async prepare(folder, { months = MONTHS } = {}) {
      // Not the industries, on which the search's starts were chosen.
      const { values } = (
        await loadReturns(join(folder, "ff25-monthly-returns-pct.csv"), { input: "returns", unit: "percent" })
      ).returns;
      const series = Array.from({ length: SERIES }, (_, k) => {
        const start = Math.min(10 * k, values.rows - months);
        return column(values, (7 * k) % values.columns)
          .slice(start, start + months)
          .map((value) => 100 * value);
      });
      const model = gjrsk({ constant: false });
      return { input: { series }, run: () => series.map((returns) => afterFirstMonth(model.fit(returns), returns)) };
    },
    peers: [{ name: "GARCHSK", script: "garchsk.R", target: 300 }],
    compare(ours, theirs) {
      const noLower = ours.filter((value, k) => !(value < theirs[k] - 0.01)).length;
      return { same: noLower >= 0.95 * SERIES, detail: `no less likely on ${noLower} of ${SERIES} series` };
    },
  },
  {
    id: "go-garch",
    title: "GO-GARCH, 17 assets by 120 months",
    async prepare(folder) {
      const all = await industries(folder);
      const returns = sliceReturns(all, all.dates.length - MONTHS - 3, all.dates.length - 3);
      const equal = new Float64Array(17).fill(1 / 17);
      return {
        input: { returns: toRows(returns.values) },
        run() {
          const { mean, variance } = fitEstimator(goGarch(), returns, context()).forecast().portfolio(equal);
          return { mean, volatility: Math.sqrt(variance) };
        },
      };
    },
    peers: [{ name: "rmgarch", script: "go_garch.R", target: 30 }],
    // The VAR is unique. ICA on 120 months is not, so the volatility only has to be near.
    compare(ours, theirs) {
      const gap = Math.abs(ours.volatility / theirs.volatility - 1);
      const same = Math.abs(ours.mean - theirs.mean) < 1e-8 && gap < 0.25;
      return { same, detail: `equal mean, volatility within ${(100 * gap).toFixed(0)}%` };
    },
  },
  {
    id: "go-gjrsk-backtest",
    title: "GO-GJRSK backtest, 17 assets, 1,005 months, two threads",
    maxSeconds: 60,
    async prepare(folder) {
      const returns = await industries(folder);
      const strategies = [{ estimator: goGjrsk(), objective: minMoments() }];
      const study = { window: MONTHS, step: 1, strategies, plugins: [optimizers], executor: threads({ workers: 2 }) };
      return { run: async () => (await backtest(returns, study)).strategies[0].metrics };
    },
  },
  {
    id: "go-gjrsk-wide",
    title: "GO-GJRSK and min-moments, 100 assets by 1,000 days",
    maxMegabytes: 500,
    growth: { assets: [{ assets: 10 }, {}] },
    async prepare(folder, { assets = 100 } = {}) {
      const returns = await stocks(folder, 1000, assets);
      return {
        async run() {
          const forecast = fitEstimator(goGjrsk(), returns, context()).forecast();
          return (await allocate({ forecast, objective: minMoments(), solvers: [smooth()], context: context() }))
            .weights;
        },
      };
    },
  },
];
