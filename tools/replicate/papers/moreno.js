// Moreno, Marco and Olmeda, "Risk forecasting models and optimal portfolio selection": tables 1 to 10, figures 1 and 2.
import { backtest } from "@tailfolio/backtest/node";
import { column, fromRows, row } from "@tailfolio/core-linalg";
import { sliceReturns } from "@tailfolio/core-plugin";
import { jarqueBeraTest, kurtosis, mean, skewness, standardDeviation } from "@tailfolio/core-stats";
import { loadReturns, loadRiskFree } from "@tailfolio/data/node";
import downsideRisk from "@tailfolio/downside-risk";
import optimizers from "@tailfolio/optimizers";
import volatility from "@tailfolio/volatility";
import { join } from "node:path";
import { beside, fixed, percent, printTable } from "../markdown.js";

const [WINDOW, STEP] = [50, 25];
const EMERGING = "ATH BUX IPC IPSA JCI KLCI KOSPI PSEI SET SHC SNX XU100".split(" ");

const tangency = (name, estimator, extras) => ({ name, estimator, objective: "max-sharpe", ...extras });
const MODELS = [
  tangency("1 variance", "sample"),
  tangency("2 AR-GARCH", "ccc:model=auto-garch", { expectedReturns: "sample" }),
  tangency("3 semivariance", "lpm-matrix:degree=2"),
  tangency("4 AR semivariance", "ar-semivariance"),
  ...[3, 4, 5].map((degree) => tangency(`${degree + 2} LPM ${degree}`, `lpm-matrix:degree=${degree}`)),
];
const FURTHER = [
  ...[3, 4, 5].map((degree) => tangency(`LPM ${degree}, n-th root`, `lpm-matrix:degree=${degree},root=degree`)),
  { name: "min-variance", estimator: "sample", objective: "min-variance" },
  ...[2, 3, 4, 5].map((degree) => ({
    name: `min-lpm ${degree}`,
    estimator: "sample",
    objective: `min-lpm:degree=${degree}`,
  })),
];

/** The paper's figures, by model. Triangles give each model against the later ones. */
const cells = (text) => text.split(" ");
const triangle = (text) => text.split(" / ").map(cells);
const BY_PERIOD = [
  {
    table: 2,
    title: "annualised return, %",
    figure: "annualReturn",
    show: percent,
    mean: "14.38 14.22 14.93 14.30 16.30 16.69 16.79",
    deviation: "29.92 29.53 30.62 30.47 29.12 28.86 29.13",
  },
  {
    table: 3,
    title: "annualised risk, %",
    figure: "volatility",
    show: percent,
    mean: "16.05 16.22 16.99 17.26 16.80 16.81 16.68",
    deviation: "5.99 5.91 6.56 6.27 6.98 7.78 7.94",
  },
  {
    table: 4,
    title: "Sharpe ratio",
    figure: "sharpe",
    show: fixed,
    mean: "0.85 0.82 0.82 0.75 0.86 0.84 0.82",
    deviation: "1.92 1.88 1.89 1.84 1.78 1.72 1.67",
  },
  {
    table: 5,
    title: "reward to semivariability",
    figure: "rewardToSemivariability",
    show: fixed,
    mean: "2.39 2.29 2.29 2.02 2.20 2.13 2.08",
    deviation: "4.00 3.89 3.97 3.62 3.62 3.61 3.61",
  },
];
const HOLDINGS = {
  table: 7,
  title: "assets held",
  figure: "holdings",
  show: (value) => String(Number(value.toFixed(2))),
  mean: "7 7 7 7 7 6 6",
  deviation: "4.04 3.43 3.67 3.74 3.61 3.23 2.61",
};
const RANK_SUM = {
  annualReturn: ".93 .87 .96 .81 .87 .90 / .84 .98 .75 .85 .84 / .81 .87 .96 .90 / .85 .95 .98 / .95 .87 / .95",
  volatility: ".98 .76 .58 .99 .93 .96 / .78 .61 .95 .87 .87 / .81 .84 .72 .72 / .61 .55 .54 / .87 .90 / .99",
  sharpe: ".98 .95 .72 .96 .87 .81 / .99 .82 .99 .95 .85 / .82 .95 .93 .88 / .79 .88 .96 / .93 .84 / .88",
  rewardToSemivariability:
    ".99 .88 .73 .92 .92 .81 / .96 .76 .96 .96 .85 / .85 .99 .99 .85 / .79 .90 .98 / .98 .92 / .93",
};
const MATERIAL = triangle(
  "5.76 3.04 2.72 / 5.16 2.88 2.28 / 5.16 2.84 2.32 / 5.08 2.80 2.28 / 4.40 2.16 2.24 / 3.64 1.56 2.08 / 3.28 1.24 2.04",
);
const CORRELATIONS = ".97 .98 .97 .93 .87 .82 / .94 .95 .90 .84 .80 / .99 .96 .90 .86 / .96 .90 .85 / .98 .95 / .99";
const MOMENTS = triangle(
  "14.38 17.27 4.65 ±0.54 / 14.22 17.39 4.88 ±0.56 / 14.93 18.33 4.94 ±0.33 / 14.30 18.47 4.65 ±0.40 / 16.30 18.25 6.22 ±0.14 / 16.69 18.55 8.07 ±0.07 / 16.79 18.51 8.36 ±0.13",
);

const NAMES = MODELS.map(({ name }) => name);
const besideEach = (ours, theirs) => ours.map((cell, k) => beside(cell, theirs?.[k]));

async function run(folder, all, periods, emerging = EMERGING) {
  const returns = sliceReturns(all, 0, WINDOW + periods * STEP);
  const { rates } = await loadRiskFree(join(folder, "ff3-factors-rf-monthly-returns-pct.csv"), returns);
  return backtest(returns, {
    window: WINDOW,
    step: STEP,
    riskFree: rates,
    varForecasts: false,
    compare: false,
    plugins: [volatility, optimizers, downsideRisk],
    strategies: [...MODELS, ...FURTHER],
    evaluation: {
      groups: { emerging, developed: returns.assets.filter((asset) => !emerging.includes(asset)) },
      hindsight: { estimator: "sample", objective: "max-sharpe" },
    },
  });
}

/** Daily log returns summed over each week, from Saturday to Friday. The first week is partial, and is left out. */
function weekly({ assets, dates, values }) {
  const weeks = new Map();
  dates.forEach((date, t) => {
    const week = Math.floor((Date.parse(date) / 864e5 - 2) / 7);
    const sums = row(values, t).map((value, j) => value + (weeks.get(week)?.sums[j] ?? 0));
    weeks.set(week, { date, sums });
  });
  const whole = [...weeks.values()].slice(1);
  return {
    assets,
    dates: whole.map(({ date }) => date),
    values: fromRows(whole.map(({ sums }) => sums)),
    kind: "log",
    periodsPerYear: 52,
  };
}

function printDescription({ assets, values }) {
  const rows = assets.map((asset, j) => {
    const series = column(values, j);
    return [
      asset,
      percent(mean(series)),
      percent(standardDeviation(series)),
      fixed(skewness(series)),
      fixed(kurtosis(series)),
      fixed(jarqueBeraTest(series).statistic, 0),
    ];
  });
  printTable(
    "Table 1: the weekly log returns",
    ["index", "mean, %", "standard deviation, %", "skewness", "kurtosis", "Jarque-Bera"],
    rows,
  );
}

function printByPeriod({ periods, strategies }, { table, title, figure, show, ...paper }) {
  const models = strategies.slice(0, MODELS.length);
  const summary = (key) => models.map(({ spread }) => show(spread[figure]?.[key] ?? NaN));
  printTable(
    `Table ${table}: ${title}`,
    ["period from", ...NAMES],
    [
      ...periods.map(({ first }, k) => [first, ...models.map((model) => show(model.periods[k][figure] ?? NaN))]),
      ["mean", ...besideEach(summary("mean"), cells(paper.mean))],
      ["standard deviation", ...besideEach(summary("standardDeviation"), cells(paper.deviation))],
    ],
  );
}

function printTriangle(title, ours, theirs) {
  const rows = triangle(theirs).map((paper, a) => [
    NAMES[a],
    ...Array(a).fill(""),
    ...besideEach(
      ours[a].slice(a + 1, NAMES.length).map((value) => fixed(value)),
      paper,
    ),
  ]);
  printTable(title, ["model", ...NAMES.slice(1)], rows);
}

function printWorstCases({ periods, strategies, worstPeriods }, title, figure) {
  const rows = strategies.map((strategy) => [
    strategy.name,
    ...worstPeriods.periods.map((k) => percent(strategy.periods[k][figure])),
    percent(strategy.worstCase[figure]),
  ]);
  printTable(title, ["model", ...worstPeriods.periods.map((k) => periods[k].first), "mean"], rows);
}

function printFindings({ evaluation, benchmark, strategies: runs }) {
  const { periods, strategies, rankSum, correlations, worstPeriods } = evaluation;
  const span = `${periods.length} periods, ${periods[0].first} to ${periods.at(-1).last}`;
  printTable(
    `Summary of ${span}`,
    [
      "model",
      "return, %",
      "risk, %",
      "Sharpe",
      "holdings above 3%",
      "correlation with 1",
      "worst fifth: return, %",
      "semideviation, %",
      "fallbacks",
    ],
    strategies.map(({ name, spread, holdings, worstCase }, k) => [
      name,
      percent(spread.annualReturn.mean),
      percent(spread.volatility.mean),
      fixed(spread.sharpe.mean),
      fixed(holdings.aboveThreshold),
      fixed(correlations[0][k]),
      percent(worstCase.annualReturn),
      percent(worstCase.semideviation),
      runs[k].fallbacks,
    ]),
  );
  const least = Math.min(
    ...Object.values(rankSum).flatMap((rows) =>
      rows.slice(0, MODELS.length).flatMap((row) => row.slice(0, MODELS.length)),
    ),
  );
  console.log(
    `No difference on average: ${least > 0.05 ? "holds" : "does not hold"}. The least rank-sum p-value among the seven models is ${fixed(least)}.\n`,
  );
  const market = periods.map(({ start, end }) => mean(benchmark.returns.slice(start, end)));
  const byMarket = periods.map((_, k) => k).sort((a, b) => market[a] - market[b]);
  printWorstCaseFinding(strategies, worstPeriods.periods, "the ex-post tangency portfolio");
  printWorstCaseFinding(strategies, byMarket.slice(0, worstPeriods.periods.length), "1/N");
}

function printWorstCaseFinding(strategies, worst, rankedBy) {
  const earned = (from, to) =>
    worst.map((k) => mean(strategies.slice(from, to).map((model) => model.periods[k].annualReturn)));
  const [low, high] = [earned(0, 4), earned(4, 7)];
  const wins = high.filter((value, k) => value > low[k]).length;
  console.log(
    `Consistently smaller losses above degree 2, in the worst periods of ${rankedBy}: ${wins === worst.length ? "holds" : "does not hold"}. ` +
      `Models 5 to 7 earn ${percent(mean(high))}% a year there and models 1 to 4 earn ${percent(mean(low))}%; they do better in ${wins} of ${worst.length} periods.\n`,
  );
}

export default async function replicate({ folder, quick, draw }) {
  const { returns } = await loadReturns(join(folder, "world34-indices-weekly-log-returns-decimal.csv"), {
    input: "log-returns",
  });
  const result = await run(folder, returns, quick ? 3 : 25);
  const { evaluation } = result;
  console.log(
    "## Moreno, Marco and Olmeda\n\n34 weekly equity indices stand in for the paper's 35 from MSCI. The paper's figures are in brackets.\n",
  );
  printDescription(sliceReturns(returns, 0, WINDOW + 25 * STEP));
  for (const table of BY_PERIOD) printByPeriod(evaluation, table);
  for (const { figure, title } of BY_PERIOD)
    printTriangle(
      `Table 6: rank-sum p-values for ${title.replace(", %", "")}`,
      evaluation.rankSum[figure],
      RANK_SUM[figure],
    );
  printByPeriod(evaluation, HOLDINGS);
  printTable(
    "Table 8: holdings above 3%",
    ["model", "all", "emerging", "developed"],
    evaluation.strategies.map(({ name, holdings: { aboveThreshold, byGroup } }, k) => [
      name,
      ...besideEach(
        [aboveThreshold, byGroup.emerging, byGroup.developed].map((count) => fixed(count)),
        MATERIAL[k],
      ),
    ]),
  );
  printTriangle("Table 9: correlations of the returns", evaluation.correlations, CORRELATIONS);
  printTable(
    "Table 10: moments of the returns (our copy of the paper has lost its minus signs)",
    ["model", "mean, %", "standard deviation, %", "kurtosis", "skewness"],
    evaluation.strategies.map(({ name, moments }, k) => [
      name,
      ...besideEach(
        [percent(moments.annualReturn), percent(moments.volatility), fixed(moments.kurtosis), fixed(moments.skewness)],
        MOMENTS[k],
      ),
    ]),
  );
  printWorstCases(evaluation, "Figure 1: annualised return in the worst periods, %", "annualReturn");
  printWorstCases(evaluation, "Figure 2: annualised semideviation in the worst periods, %", "semideviation");
  for (const [k, figure] of ["annualReturn", "semideviation"].entries()) {
    const worst = evaluation.worstPeriods.periods;
    draw(`figure-${k + 1}`, {
      title: `Figure ${k + 1}: annualised ${k === 0 ? "return" : figure} in each of the worst periods, %`,
      x: worst.map((_, rank) => rank + 1),
      lines: NAMES.map((name, m) => ({
        name,
        values: worst.map((period) => 100 * evaluation.strategies[m].periods[period][figure]),
      })),
    });
  }
  printFindings(result);
  // As far as the T-bill rates go.
  if (!quick) printFindings(await run(folder, returns, 60));
  console.log("The same study on 18 country ETFs, which are in dollars as the paper's indices are.\n");
  const funds = weekly(
    (await loadReturns(join(folder, "country-etf18-daily-prices-usd.csv"), { returns: "log", to: "2020-12-31" }))
      .returns,
  );
  printFindings(await run(folder, funds, quick ? 5 : Math.floor((funds.dates.length - WINDOW) / STEP), ["EWW", "EWM"]));
}
