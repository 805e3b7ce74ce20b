import { type Study, backtest } from "@tailfolio/backtest";
import { NotConvergedError, type Returns, defineEstimator, definePlugin } from "@tailfolio/core-plugin";
import { simulatedMarket } from "@tailfolio/data";
import optimizers from "@tailfolio/optimizers";
import volatility, { sample } from "@tailfolio/volatility";
import type { FitResult, OptimizeResult, RiskResult } from "../src/index.js";

export const SCRIPT = '</script><script>window.ran = true</script><img src=x onerror="window.ran = true">';
export const AWKWARD = [SCRIPT, "=1+1", "__proto__", 'a, "b"'];

const unreliable = defineEstimator({
  name: "unreliable",
  description: "Fails on every window that ends on an odd day",
  create: () => ({
    fit(returns, context) {
      if (Number(returns.dates.at(-1)!.slice(-1)) % 2) throw new NotConvergedError("The <b>fit</b> gave up.");
      return sample().fit(returns, context);
    },
  }),
});
export const plugins = [
  volatility,
  optimizers,
  definePlugin({ name: "test", apiVersion: 1, estimators: [unreliable] }),
];

export const market = (periods: number, assets = 4): Returns => simulatedMarket({ assets, periods });

export const study = (returns: Returns, more: Partial<Study>) =>
  backtest(returns, { window: 60, step: 20, plugins, strategies: [], ...more });

/** Awkward names, fallbacks, repeats and the tables by holding period. */
export const awkwardStudy = () =>
  study(
    { ...market(260), assets: AWKWARD },
    {
      cost: 0.001,
      evaluation: true,
      strategies: [
        { name: SCRIPT, estimator: "sample", objective: "min-variance" },
        { name: "=2+2", estimator: "ewma", objective: "risk-parity", seeds: 3 },
        { estimator: "unreliable", objective: "min-variance", limits: { maxWeight: 0.5 } },
      ],
    },
  );

const window = {
  format: 1,
  notes: [SCRIPT],
  from: "2024-01-02",
  asOf: "2024-01-04",
  observations: 3,
  periodsPerYear: 252,
};
const test = { statistic: 12.345, pValue: 0.0001 };
const byAsset = (...values: number[]) => Object.fromEntries(AWKWARD.map((asset, j) => [asset, values[j]]));
const forecast = {
  mean: 0.0005,
  volatility: 0.01,
  skewness: 0,
  kurtosis: 3,
  valueAtRisk: 0.016,
  expectedShortfall: 0.02,
};
const portfolio = { ...window, estimator: "sample", seed: 1, horizon: 1, alpha: 0.025, forecast };

export const fit: FitResult = {
  ...window,
  command: "fit",
  asset: SCRIPT,
  model: "garch",
  converged: true,
  parameters: { omega: 2e-6, alpha: 0.1 },
  standardErrors: { hessian: { omega: 1e-6, alpha: 0.04 }, robust: { omega: NaN, alpha: 0.05 } },
  logLikelihood: 10,
  aic: -16,
  bic: -17.8,
  persistence: 0.5,
  halfLife: 1,
  forecast: { mean: 0, variance: 1e-4, means: [0], variances: [1e-4] },
  diagnostics: { lags: 10, ljungBox: test, ljungBoxSquares: test, archLm: test, jarqueBera: test },
  series: {
    dates: ["2024-01-02", "2024-01-03", "2024-01-04"],
    returns: [0.01, -0.02, 0.005],
    volatility: [0.01, 0.01, 0.0125],
    normalScores: [1, -2, 0.4],
  },
};

export const risk: RiskResult = { ...portfolio, command: "risk", weights: byAsset(0.25, 0.25, 0.25, 0.25), cash: 0 };

export const optimize: OptimizeResult = {
  ...portfolio,
  command: "optimize",
  objective: "min-es",
  solver: "sampling",
  limits: {},
  status: "ok",
  weights: byAsset(0.3, -0.1, 0.7, 0),
  cash: 0.1,
  contributions: { variance: byAsset(0.25, -0.05, 0.8, 0) },
  frontier: [1, 2].map((k) => ({
    weights: byAsset(k / 2, 1 - k / 2, 0, 0),
    forecast: { ...forecast, mean: k / 1000 },
  })),
  cloud: { means: [0.0001, 0.0002], shortfalls: [0.03, 0.025] },
  trades: { orders: [{ asset: "=1+1", price: 12.5, held: 10, target: 4, trade: -6 }], cost: 0.75, cashLeft: 74.25 },
};
