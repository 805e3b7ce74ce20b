// Paolella (2017): sections 3.2 to 5 on the Dow stocks, then the same strategies, untouched, on country ETFs.
import { allocate, context, fitEstimator, sliceReturns } from "@tailfolio/core-plugin";
import { mean } from "@tailfolio/core-stats";
import { loadReturns } from "@tailfolio/data/node";
import { minVariance, quadratic, sampling } from "@tailfolio/optimizers";
import { sample } from "@tailfolio/volatility";
import { join } from "node:path";
import { fixed, percent, printTable } from "../markdown.js";
import { drawBolderRule } from "./paolella/bolder.ts";
import { drawDiagnostics } from "./paolella/diagnostics.ts";
import { WINDOW } from "./paolella/measure.ts";
import { drawPower } from "./paolella/normality.ts";
import { race } from "./paolella/race.ts";
import { COLUMNS, TrackRecord } from "./paolella/record.ts";
import { compareSchemes, compareTargets, drawSchemes } from "./paolella/schemes.ts";
import { hairPlot } from "./paolella/study.ts";

/** Name, options of the solver, and the paper's Sharpe ratio where its text gives one. */
const SAMPLED = [
  ["Uniform", { draws: "uniform" }, "0.61"],
  ["Corner, exponent 8", { draws: "corner" }, "0.40"],
  ["DDS", {}, ""],
  ["DDS + DONT", { cutoff: 8 }, "0.71"],
  ["DDS + DONT + PROFITS", { cutoff: 8, profits: 0.016 }, "0.87"],
  ["DDS + DONT + section 4.2", { cutoff: 8, maxShortfall: 0.02 }, "about 1.0"],
  ["DDS + DONT + PROFITS + section 4.2", { cutoff: 8, profits: 0.016, maxShortfall: 0.02 }, ""],
];
/** The strategies whose runs each figure shows. */
const FIGURES = {
  2: ["Uniform", "Corner, exponent 8"],
  7: ["DDS + DONT"],
  9: ["DDS + DONT + PROFITS"],
  10: ["DDS + DONT + section 4.2"],
};
const RIVALS = [
  { name: "Markowitz", estimator: "sample", objective: "min-variance:minReturn=0.1" },
  { name: "DCC, refitted monthly", estimator: "dcc", objective: "min-variance:minReturn=0.1" },
];

export default async function replicate({ folder, quick, draw }) {
  const load = async (file, options) => {
    const { returns } = await loadReturns(join(folder, file), { returns: "log", ...options });
    return quick ? sliceReturns(returns, 0, WINDOW + 16) : returns;
  };
  const seeds = quick ? [1] : [1, 2, 3, 4, 5, 6, 7, 8];
  const dow = await load("dow29-daily-prices.csv", { from: "1999-06-01", to: "2014-12-31" });
  const lastYears = quick ? dow : sliceReturns(dow, dow.dates.indexOf("2009-01-02"));
  await drawSchemes(dow, draw);
  const record = await compare("Dow stocks", dow, seeds, true);
  for (const [figure, names] of Object.entries(FIGURES)) {
    const panel = (name) => hairPlot(`Figure ${figure}: cumulative log returns, %`, dow, record.runsOf(name, "1/N"));
    draw(`figure-${figure}`, ...names.map(panel));
  }
  await compareSchemes(lastYears, seeds, draw);
  await compareTargets(dow, seeds, draw);
  await drawBolderRule(dow, draw);
  await race(dow, seeds.slice(0, 3), draw);
  drawPower(quick ? 4 : 1000, draw);
  await drawDiagnostics(dow, draw);
  await distanceToOptimum(lastYears, seeds);
  await compare("Country ETFs", await load("country-etf18-daily-prices-usd.csv"), seeds, false);
}

/** Prints the table, and gives the runs behind it. */
async function compare(market, returns, seeds, withPaper) {
  const record = new TrackRecord(returns);
  // The variants of one seed run together, so that they score the candidates that they share once.
  const strategies = SAMPLED.map(([name, options]) => ({
    name,
    estimator: "nct-aparch",
    objective: "min-es:minReturn=0.1",
    solver: sampling({ samples: 900, ...options }),
  }));
  for (const seed of seeds) {
    await record.run({ strategies, seed });
    console.error(`${market}: seed ${seed} of ${seeds.length}`);
  }
  await record.run({ strategies: [RIVALS[0]] });
  const { benchmark } = await record.run({ strategies: [RIVALS[1]], refit: 21, blockSize: 63 });

  const papers = new Map([["1/N", "0.38"], ...SAMPLED.map(([name, , figure]) => [name, figure])]);
  printTable(
    `${market}, held from ${benchmark.dates[0]} to ${benchmark.dates.at(-1)}`,
    ["strategy", ...(withPaper ? ["paper"] : []), ...COLUMNS],
    record.names.map((name) => [name, ...(withPaper ? [papers.get(name) ?? ""] : []), ...record.cellsOf(name)]),
  );
  return record;
}

/** Section 3.3: uniform sampling on a problem whose exact answer is known, on every fifth window. */
async function distanceToOptimum(returns, seeds) {
  const objective = minVariance({ minReturn: 0.1 });
  const sizes = [100, 1000, 10_000].map((samples) => ({ samples, distances: [], excesses: [], misses: [] }));
  for (let end = WINDOW; end < returns.dates.length; end += 5) {
    const forecast = fitEstimator(sample(), sliceReturns(returns, end - WINDOW, end), context()).forecast();
    const risk = (weights) => Math.sqrt(forecast.portfolio(weights).variance);
    const solve = (solver, seed) => allocate({ forecast, objective, solver, context: context({ seed }) });
    const exact = await solve(quadratic(), 1).catch((error) =>
      error.kind === "infeasible" ? undefined : Promise.reject(error),
    );
    if (!exact) continue;
    for (const { samples, distances, excesses, misses } of sizes) {
      for (const seed of samples > 1000 ? seeds.slice(0, 2) : seeds) {
        const { weights, status } = await solve(sampling({ samples, draws: "uniform" }), 100 * end + seed);
        distances.push(Math.hypot(...weights.map((weight, j) => weight - exact.weights[j])));
        misses.push(Number(status === "no-trade"));
        if (status === "ok") excesses.push(risk(weights) / risk(exact.weights) - 1);
      }
    }
  }
  printTable(
    `Distance from uniform sampling to the exact Markowitz portfolio, to ${returns.dates.at(-1)}`,
    ["samples", "mean distance", "excess volatility, %", "none found, %"],
    sizes.map(({ samples, distances, excesses, misses }) => [
      samples,
      fixed(mean(distances), 3),
      percent(mean(excesses), 1),
      percent(mean(misses), 1),
    ]),
  );
}
