// Rombouts and Verbeek, tables 1 to 7 and figures 1 to 5, on the S&P 500 and the Nasdaq. Then table 7 out of sample, which the paper lacks.
import { kupiecTest } from "@tailfolio/backtest";
import { backtest } from "@tailfolio/backtest/node";
import { column, dot, row } from "@tailfolio/core-linalg";
import { context, periodicRate } from "@tailfolio/core-plugin";
import { allocate, fitEstimator, withMean } from "@tailfolio/core-plugin/engine";
import {
  columnMeans,
  correlationOf,
  covariance,
  kurtosis,
  locationScale,
  mean,
  normalDensity,
  skewness,
  standardDeviation,
} from "@tailfolio/core-stats";
import { loadReturns } from "@tailfolio/data/node";
import downsideRisk, { varRatio } from "@tailfolio/downside-risk";
import optimizers, { simplexSearch } from "@tailfolio/optimizers";
import volatility, { dcc, dccTse, dvec } from "@tailfolio/volatility";
import { join } from "node:path";
import { beside, fixed, percent, printTable } from "../markdown.js";
import { COEFFICIENTS, FAILURE_RATES, OPTIMAL_PORTFOLIOS, SUMMARY } from "./rombouts-verbeek/published.js";

const MODELS = {
  DVEC: (options) => dvec({ ...options, definite: false }),
  "DCC, Tse": (options) => dccTse({ ...options, lags: 2 }),
  "DCC, Engle": dcc,
};
/** The paper's t has the quantiles of a t that was never scaled to unit variance. */
const LAWS = {
  normal: { innovations: "normal" },
  "t, as in the paper": { innovations: "t", unstandardised: true },
  t: { innovations: "t" },
  kernel: { innovations: "kernel" },
};
const ALPHAS = [0.05, 0.01];
const [ANNUAL_RATE, VAR_LIMIT, WEALTH] = [0.04, 0.01, 1000];
/** The paper has no cap on borrowing, and this one is never reached. */
const MAX_LEVERAGE = 10;

const mix = (nasdaq) => Float64Array.of(nasdaq, 1 - nasdaq);

export default async function replicate({ folder, quick, draw }) {
  const options = { assets: ["NASDAQ", "SP500"], returns: "log", from: "1988-01-04", to: "2001-08-31" };
  const { returns } = await loadReturns(join(folder, "sp500-nasdaq-daily-prices.csv"), options);
  console.log("## Rombouts and Verbeek\n\nThe paper's figures are in brackets.\n");
  printSummary(returns);
  const fitted = Object.entries(MODELS).map(([name, model]) => ({ name, laws: fitLaws(model, returns) }));
  fitted.forEach(({ name, laws }, k) => printCoefficients(2 + k, name, laws.t.summary));
  printFailureRates(fitted, returns, quick ? 100 : 2000);
  const days = quick ? 10 : 500;
  const { laws } = fitted[2];
  const last = await inSample(laws, returns, returns.dates.length - days, days);
  printOptimal(`Table 7: the optimal portfolio over the last ${days} days, in sample`, last, OPTIMAL_PORTFOLIOS);
  printOptimal(`Table 7 over the first ${days} days`, await inSample(laws, returns, 0, days), OPTIMAL_PORTFOLIOS);
  drawFigures(draw, returns, laws.kernel.fit, last.at(-1));
  printOptimal("Table 7 out of sample", await outOfSample(returns, days), {});
}

/** For each law, the in-sample quantiles of a portfolio: a list over the last days for each of `ALPHAS`. */
function fitLaws(model, returns) {
  const entries = Object.entries(LAWS).map(([name, { innovations, unstandardised }]) => {
    const fit = fitEstimator(model({ innovations, estimation: "one-step" }), returns, context());
    const summary = fit.summary();
    const { nu } = summary.parameters;
    const stretch = unstandardised ? Math.sqrt(nu / (nu - 2)) : 1;
    const quantiles = (weights, days) => {
      const laws = fit.inSample(weights, days);
      return ALPHAS.map((alpha) => laws.map((law) => law.mean + stretch * (law.quantile(alpha) - law.mean)));
    };
    const stretched = (law) => locationScale(law, (1 - stretch) * law.mean, stretch);
    const forecasts = (days) =>
      Array.from(fit.inSampleForecasts(days), (forecast) =>
        unstandardised
          ? { assets: forecast.assets, horizon: 1, portfolio: (weights) => stretched(forecast.portfolio(weights)) }
          : forecast,
      );
    return [name, { fit, summary, quantiles, forecasts }];
  });
  return Object.fromEntries(entries);
}

function printSummary({ values, dates }) {
  const statistics = {
    "mean, %": (series) => percent(mean(series), 4),
    "standard deviation, %": (series) => percent(standardDeviation(series), 4),
    "maximum, %": (series) => percent(Math.max(...series), 3),
    "minimum, %": (series) => percent(Math.min(...series), 3),
    skewness: (series) => fixed(skewness(series), 3),
    kurtosis: (series) => fixed(kurtosis(series)),
  };
  const correlation = fixed(correlationOf(covariance(values)).data[1], 3);
  printTable(
    `Table 1: ${dates.length} (3567) daily log returns, with a correlation of ${correlation} (0.779)`,
    ["", "Nasdaq", "S&P 500"],
    Object.entries(statistics).map(([name, of], k) => [
      name,
      ...[0, 1].map((j) => beside(of(column(values, j)), SUMMARY[k][j])),
    ]),
  );
}

/** The paper's returns are in per cent, which changes omega alone. */
function printCoefficients(table, model, { parameters, standardErrors }) {
  const rows = Object.entries(COEFFICIENTS[model]).map(([name, [estimate, error]]) => {
    const unit = name.endsWith("omega") ? 1e4 : 1;
    return [
      name,
      beside(fixed(unit * parameters[name], 4), fixed(estimate, 4)),
      beside(fixed(unit * standardErrors[name], 4), fixed(error, 4)),
    ];
  });
  printTable(
    `Table ${table}: ${model}; the t has ${fixed(parameters.nu)} (6.61) degrees of freedom`,
    ["parameter", "estimate", "robust standard error"],
    rows,
  );
}

function printFailureRates(fitted, { values }, days) {
  const shares = [0.25, 0.5, 0.75];
  const tables = ALPHAS.map(() => []);
  for (const { name, laws } of fitted) {
    for (const [law, { quantiles }] of Object.entries(laws)) {
      const byShare = shares.map((share) => quantiles(mix(share), days));
      ALPHAS.forEach((alpha, a) => {
        const cells = shares.flatMap((share, s) => {
          const failures = byShare[s][a].filter(
            (quantile, t) => dot(row(values, values.rows - days + t), mix(share)) < quantile,
          ).length;
          return [
            beside(percent(failures / days), FAILURE_RATES[alpha][name][law]?.[s].toFixed(2)),
            fixed(kupiecTest(failures, days, alpha).pValue, 3),
          ];
        });
        tables[a].push([name, law, ...cells]);
      });
    }
  }
  const header = ["model", "law", ...shares.flatMap((share) => [`${100 * share}% Nasdaq`, "p"])];
  ALPHAS.forEach((alpha, a) =>
    printTable(
      `Table ${5 + a}: failures of the ${100 * alpha}% VaR in the last ${days} days, %, with Kupiec's p-value`,
      header,
      tables[a],
    ),
  );
}

/** `var-ratio` on each of `days` days from `first`, under parameters, a kernel and means that come from all the days. */
async function inSample(laws, { values, periodsPerYear }, first, days) {
  const riskFree = periodicRate(ANNUAL_RATE, periodsPerYear);
  const means = columnMeans(values);
  const runs = [];
  for (const [law, { forecasts }] of Object.entries(laws)) {
    const run = { law, outcomes: ALPHAS.map(() => []), shares: [], risks: [] };
    for (const [t, modelled] of forecasts(values.rows - first)
      .slice(0, days)
      .entries()) {
      const forecast = withMean(modelled, means);
      for (const [a, alpha] of ALPHAS.entries()) {
        const objective = varRatio({ alpha, limit: VAR_LIMIT, maxLeverage: MAX_LEVERAGE });
        const { weights, cash } = await allocate({
          forecast,
          objective,
          solver: simplexSearch(),
          context: context({ riskFree }),
        });
        run.outcomes[a].push(dot(row(values, first + t).map(Math.expm1), weights) + cash * riskFree);
        if (a > 0) continue;
        const share = weights[0] / (1 - cash);
        run.shares.push(share);
        run.risks.push(-100 * forecast.portfolio(mix(share)).quantile(alpha));
      }
    }
    runs.push(run);
  }
  return runs;
}

function drawFigures(draw, { dates, values }, fit, { shares, risks }) {
  const names = ["Nasdaq", "S&P 500"];
  const returnsOf = (j) => [{ name: names[j], values: column(values, j).map((value) => 100 * value) }];
  draw(
    "figure-1",
    ...[0, 1].map((j) => ({ title: `Figure 1: ${names[j]}, daily log returns, %`, x: dates, lines: returnsOf(j) })),
  );
  const [nasdaq, index] = [1, 0].map((share) => fit.dependence(mix(share)));
  const densities = [nasdaq, index].map(({ density }, j) => ({ name: names[j], values: density.values }));
  const { at } = nasdaq.density;
  draw("figure-2", {
    title: "Figure 2: the kernel density of the innovations, along each index",
    x: at,
    lines: [...densities, { name: "normal", values: at.map(normalDensity) }],
  });
  draw("figure-3", {
    title: "Figure 3: the conditional correlation under Engle's DCC",
    x: dates,
    lines: nasdaq.correlations,
  });
  const { statistic, pValue } = nasdaq.constantCorrelation;
  console.log(
    `The test of constant correlation has the statistic ${fixed(statistic)}, with p = ${fixed(pValue, 4)}.\n`,
  );
  const x = dates.slice(-shares.length);
  draw("figure-4", {
    title: "Figure 4: the Nasdaq's share of the risky portfolio",
    x,
    lines: [{ name: "kernel, 5% VaR", values: shares }],
  });
  draw("figure-5", {
    title: "Figure 5: the 5% VaR of the risky portfolio, %",
    x,
    lines: [{ name: "kernel", values: risks }],
  });
}

/** Each day sees only its past, on a growing window. Parameters and the kernel are estimated again every month. */
async function outOfSample(returns, days) {
  const laws = ["normal", "t", "kernel"];
  const { strategies } = await backtest(returns, {
    window: returns.dates.length - days,
    expanding: true,
    step: 1,
    refit: 21,
    riskFree: ANNUAL_RATE,
    varForecasts: false,
    compare: false,
    plugins: [volatility, optimizers, downsideRisk],
    strategies: laws.flatMap((innovations) =>
      ALPHAS.map((alpha) => ({
        estimator: dcc({ innovations, estimation: "one-step" }),
        expectedReturns: "sample",
        objective: varRatio({ alpha, limit: VAR_LIMIT, maxLeverage: MAX_LEVERAGE }),
      })),
    ),
  });
  const failed = strategies.find(({ fallbacks }) => fallbacks > 0);
  if (failed) console.log(`${failed.name} fell back in ${failed.fallbacks} windows.\n`);
  return laws.map((law, k) => ({ law, outcomes: ALPHAS.map((_, a) => strategies[ALPHAS.length * k + a].returns) }));
}

function printOptimal(title, runs, published) {
  const rows = runs.map(({ law, outcomes }) => [
    law,
    ...outcomes.flatMap((earned, a) => {
      const failures = earned.filter((value) => value < -VAR_LIMIT).length;
      const wealth = earned.reduce((total, value) => total * (1 + value), WEALTH);
      const [rate, final] = published[law]?.[a] ?? [];
      return [
        beside(percent(failures / earned.length, 1), rate),
        fixed(kupiecTest(failures, earned.length, ALPHAS[a]).pValue, 3),
        beside(fixed(wealth, 0), final),
      ];
    }),
  ]);
  printTable(title, ["law", ...ALPHAS.flatMap((alpha) => [`${100 * alpha}% VaR: failures, %`, "p", "wealth"])], rows);
}
