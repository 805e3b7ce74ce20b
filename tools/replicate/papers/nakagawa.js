// Table 2 of Nakagawa and Uchiyama (2020): July 1936 to March 2020, on a rolling window of 120 months.
import { backtest, threads } from "@tailfolio/backtest/node";
import { mean } from "@tailfolio/core-stats";
import { loadReturns } from "@tailfolio/data/node";
import higherMoments from "@tailfolio/higher-moments";
import optimizers from "@tailfolio/optimizers";
import volatility from "@tailfolio/volatility";
import { join } from "node:path";
import { wealthOf } from "../figures.ts";
import { fixed, percent, printTable } from "../markdown.js";
import bothReadings from "./nakagawa/both-readings.js";

const SEEDS = 3;
/** The paper's weights of 1, 1, 1 if its returns were in per cent. */
const PER_CENT = ":skewness=100,kurtosis=10000";

/** The portfolio, the estimator, and the paper's AR and DR on FF17 and on FF25. */
const COLUMNS = [
  ["EW", "", [11.31, 12.06], [13.2, 14.34]],
  ["MV", "MLE", [10.69, 9.17], [11.58, 10.94]],
  ["MV", "GO", [10.26, 9.07], [11.69, 10.82]],
  ["HMV", "MLE", [11.24, 11.55], [12.83, 13.91]],
  ["HMV", "GO-SK", [11.02, 11.81], [12.45, 14.32]],
  ["HMV", "GO-GJRSK", [12.03, 9.47], [13.81, 11.54]],
  ["RP", "MLE", [11.36, 11.52], [13.06, 13.89]],
  ["RP", "GO", [11.36, 11.52], [13.07, 13.89]],
  ["HRP", "MLE", [11.35, 11.53], [12.97, 13.88]],
  ["HRP", "GO-SK", [11.01, 11.64], [12.71, 14.2]],
  ["HRP", "GO-GJRSK", [12.37, 10.61], [14.05, 11.38]],
];
const ESTIMATORS = {
  "": "sample",
  MLE: "sample",
  GO: "go-garch",
  "GO-SK": "go-garchsk-both",
  "GO-GJRSK": "go-gjrsk-both",
};
const OBJECTIVES = {
  EW: "equal-weight",
  MV: "min-variance",
  HMV: "min-moments",
  RP: "risk-parity",
  HRP: "moment-parity",
};

/** A row for each column, and a second for HMV, whose weights depend on the unit. Each has a strategy for each reading. */
const ROWS = COLUMNS.flatMap(([portfolio, method, ...published]) =>
  (portfolio === "HMV" ? ["", PER_CENT] : [""]).map((unit) => {
    const estimator = ESTIMATORS[method];
    const strategy = (reading) => ({ estimator, objective: `${OBJECTIVES[portfolio]}${reading}${unit}` });
    const readings = estimator.endsWith("-both") ? [strategy("-in-paper"), strategy("")] : [strategy("")];
    return { label: `${portfolio} ${method}${unit ? ", per cent" : ""}`.trim(), published, readings };
  }),
);

function cells(runs) {
  const [returns, risks] = ["annualReturn", "downsideRisk"].map((key) => runs.map(({ metrics }) => metrics[key]));
  const ratios = returns.map((value, k) => value / risks[k]);
  const spread = runs.length > 1 ? ` (${fixed(Math.min(...ratios))} to ${fixed(Math.max(...ratios))})` : "";
  return [`${percent(mean(returns))}, ${percent(mean(risks))}`, `${fixed(mean(ratios))}${spread}`];
}

export default async function replicate({ folder, quick, draw }) {
  for (const [k, name] of ["ff17", "ff25"].entries()) {
    const options = { input: "returns", unit: "percent", from: "1926-07-01", to: quick ? "1936-09-30" : "2020-03-31" };
    const { returns } = await loadReturns(join(folder, `${name}-monthly-returns-pct.csv`), options);
    const nameOf = ({ estimator, objective }) => `${estimator} ${objective}`;
    const { strategies } = await backtest(returns, {
      window: 120,
      step: 1,
      varForecasts: false,
      compare: false,
      strategies: ROWS.flatMap(({ readings }) => readings).map((strategy) => ({
        ...strategy,
        name: nameOf(strategy),
        seeds: quick || strategy.estimator === "sample" ? 1 : SEEDS,
      })),
      plugins: [volatility, optimizers, higherMoments, bothReadings],
      executor: threads(),
    });
    const runsOf = (strategy) => strategies.filter((run) => (run.repeatOf ?? run.name) === nameOf(strategy));
    printTable(
      `${name.toUpperCase()}, ${strategies[0].dates.length} months`,
      ["portfolio", "paper: AR, DR", "R/R", "its reading: AR, DR", "R/R", "corrected: AR, DR", "R/R"],
      ROWS.map(({ label, published, readings }) => {
        const [annual, downside] = published[k];
        const ours = [readings[0], readings.at(-1)].flatMap((strategy) => cells(runsOf(strategy)));
        return [label, `${fixed(annual)}, ${fixed(downside)}`, fixed(annual / downside), ...ours];
      }),
    );
    // The paper has no figure. This one shows the paths behind its table.
    const lines = ROWS.filter(({ label }) => /^(EW|MV MLE|H(MV|RP) GO-GJRSK)$/.test(label)).map(
      ({ label, readings }) => ({
        name: label,
        values: wealthOf(runsOf(readings[0])[0].returns).map(Math.log),
      }),
    );
    draw(name, { title: `${name.toUpperCase()}: log wealth under the paper's reading`, x: strategies[0].dates, lines });
    console.log(`Windows that fell back: ${strategies.reduce((total, run) => total + run.fallbacks, 0)}.\n`);
  }
}
