// Figures 1, 5 and 6: where each scheme draws, and how the runs vary with the scheme, the target and the sample size.
import type { StrategyResult } from "@tailfolio/backtest";
import { type Objective, type Returns, context, scenarioForecast, selectAssets } from "@tailfolio/core-plugin";
import { allocate } from "@tailfolio/core-plugin/engine";
import { mean } from "@tailfolio/core-stats";
import { sampling } from "@tailfolio/optimizers";
import type { Panel } from "../../figures.ts";
import { beside, fixed, printTable } from "../../markdown.js";
import { logSharpeOf } from "./measure.ts";
import { type Draw, hairPlot, runDaily } from "./study.ts";

interface Variant {
  readonly name: string;
  readonly target: number;
  readonly options: Parameters<typeof sampling>[0];
  /** The paper's Sharpe ratio, where its text gives one. */
  readonly paper?: string;
}

const SCHEMES: Variant[] = [
  { name: "Uniform", target: 0.1, options: { samples: 1000, draws: "uniform" }, paper: "1.10" },
  { name: "Corner, exponent 4", target: 0.1, options: { samples: 1000, draws: "corner", exponent: 4 }, paper: "1.09" },
  {
    name: "Corner, exponent 16",
    target: 0.1,
    options: { samples: 1000, draws: "corner", exponent: 16 },
    paper: "1.02",
  },
  { name: "DDS", target: 0.1, options: { samples: 1000 }, paper: "1.05" },
];
const PUBLISHED: Readonly<Record<string, string>> = {
  "1 300": "0.42",
  "1 900": "0.31",
  "13 300": "0.62",
  "13 900": "0.55",
};
/** The paper's text names three of its five targets. The largest sample is first, so that the others use its draws. */
const TARGETS: Variant[] = [1, 10, 13].flatMap((target) =>
  [900, 300, 100].map((samples) => ({
    name: `${target}% a year, ${samples} samples`,
    target: target / 100,
    options: { samples },
    paper: PUBLISHED[`${target} ${samples}`],
  })),
);

export async function drawSchemes(returns: Returns, draw: Draw): Promise<void> {
  const { assets, values } = selectAssets(returns, [0, 1, 2]);
  const panels: Panel[] = [];
  for (const draws of ["uniform", "near-equal", "corner"] as const) {
    const [x, y]: number[][] = [[], []];
    const loss = (weights: Float64Array): number => {
      x.push(weights[0]);
      y.push(weights[1]);
      return 0;
    };
    const objective: Objective = {
      pose: (forecast, constraints) => ({ kind: "black-box", forecast, constraints, loss }),
    };
    const solver = sampling({ samples: 1000, draws });
    await allocate({ forecast: scenarioForecast(assets, values), objective, solver, context: context() });
    const title = `Figure 1, ${draws} draws: the second of three weights against the first`;
    panels.push({ title, x, lines: [{ name: "1,000 draws", values: y }], dots: true });
  }
  draw("figure-1", ...panels);
}

export const compareSchemes = (returns: Returns, seeds: readonly number[], draw: Draw): Promise<void> =>
  hairPlots(5, SCHEMES, "0.94", returns, seeds, draw);

export const compareTargets = (returns: Returns, seeds: readonly number[], draw: Draw): Promise<void> =>
  hairPlots(6, TARGETS, "0.38", returns, seeds, draw);

async function hairPlots(
  figure: number,
  variants: readonly Variant[],
  paperOfEqual: string,
  returns: Returns,
  seeds: readonly number[],
  draw: Draw,
): Promise<void> {
  const strategies = variants.map(({ name, target, options }) => ({
    name,
    estimator: "nct-aparch",
    objective: `min-es:minReturn=${target}`,
    solver: sampling(options),
  }));
  const results = [];
  for (const seed of seeds) {
    results.push(await runDaily(returns, { strategies, seed }));
    console.error(`Figure ${figure}: seed ${seed} of ${seeds.length}`);
  }
  const [{ benchmark }, all] = [results[0], results.map((result) => result.strategies)];
  const runsOf = (k: number): StrategyResult[] => all.map((runs) => runs[k]);
  const rows = variants.map(({ name, paper }, k) => {
    const ratios = runsOf(k).map((run) => logSharpeOf(returns, run));
    return [name, beside(fixed(mean(ratios)), paper), `${fixed(Math.min(...ratios))} to ${fixed(Math.max(...ratios))}`];
  });
  printTable(
    `Figure ${figure}, held from ${benchmark.dates[0]} to ${benchmark.dates.at(-1)}`,
    ["strategy", "log Sharpe (paper)", "over seeds"],
    [["1/N", beside(fixed(logSharpeOf(returns, benchmark)), paperOfEqual), ""], ...rows],
  );
  draw(
    `figure-${figure}`,
    ...variants.map(({ name }, k) =>
      hairPlot(`Figure ${figure}, ${name}: cumulative log returns, %`, returns, [...runsOf(k), benchmark]),
    ),
  );
}
