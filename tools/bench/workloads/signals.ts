// A researcher's backtest: a year of daily decisions on 100 stocks, with dated forecasts and costs.
import { seededRandom } from "@tailfolio/core-stats";
import { loadReturns } from "@tailfolio/data/node";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { env, inRepository, tailfolio } from "../harness/command.ts";

const STUDY = { window: 250, riskAversion: 10, maxWeight: 0.05, cost: 0.0005, decay: 0.8 };
const [ASSETS, DAYS] = [100, 252];

type Weights = readonly (readonly number[])[];

/** The prices, and forecasts that wander with the study's decay, by about 5 basis points. */
async function writeInputs(data: string): Promise<{ prices: string; forecasts: string }> {
  const { returns } = await loadReturns(join(data, "sp500-471-stocks-daily-prices.csv.gz"), { to: "2019" });
  const assets = returns.assets.slice(0, ASSETS);
  const first = returns.dates.length - STUDY.window - DAYS - 1;
  const folder = mkdtempSync(join(tmpdir(), "tailfolio-bench-"));
  process.once("exit", () => rmSync(folder, { recursive: true }));
  const write = (name: string, start: number, next: (value: number, t: number, j: number) => number): string => {
    let row = assets.map(() => start);
    const lines = returns.dates.slice(first).map((date, t) => [date, (row = row.map((value, j) => next(value, t, j)))]);
    writeFileSync(join(folder, name), [["date", assets], ...lines].join("\n"));
    return join(folder, name);
  };
  const random = seededRandom(1);
  return {
    prices: write(
      "prices.csv",
      100,
      (price, t, j) => price * (1 + returns.values.data[(first + t) * returns.assets.length + j]),
    ),
    forecasts: write("forecasts.csv", 0, (value) => STUDY.decay * value + 3e-4 * random.normal()),
  };
}

async function timePeer(folder: string, periods: number, solver: object): Promise<object> {
  const input = JSON.stringify({ ...STUDY, ...(await writeInputs(folder)), periods, solver });
  const options = { env: { ...env, OPENBLAS_NUM_THREADS: "1" }, encoding: "utf8", maxBuffer: 1 << 28 } as const;
  const script = inRepository("tools/bench/peers/cvxportfolio_backtest.py");
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(process.env.PYTHON ?? "python3", [script, input], options);
  if (error || /ModuleNotFoundError/.test(stderr)) return { missing: "cvxportfolio is not installed" };
  if (status !== 0) throw new Error(`cvxportfolio failed:\n${stderr}`);
  return {
    seconds: (performance.now() - start) / 1000,
    answer: JSON.parse(stdout.trim().split("\n").at(-1) as string),
  };
}

function compareWeights(ours: Weights, theirs: Weights): { same: boolean; detail: string } {
  const gaps = ours.map((row, t) => Math.max(...row.map((weight, j) => Math.abs(weight - theirs[t]?.[j]))));
  const [median, most] = [[...gaps].sort((a, b) => a - b)[gaps.length >> 1], Math.max(...gaps)];
  return {
    same: most < 5e-3,
    detail: `a day's largest gap in weight is ${median.toPrecision(1)} at the median, and at most ${most.toPrecision(1)}`,
  };
}

export default [1, 5].map((periods) => ({
  id: `signals-plan-${periods}`,
  title: `A year of daily decisions on 100 stocks with forecasts and costs, ${periods === 1 ? "one period" : `a plan of ${periods}`}, whole process`,
  external: true,
  growth: periods > 1 ? { rows: [{ length: 5 }, { length: 50 }] } : undefined,
  async prepare(folder: string, { length = periods } = {}) {
    const { prices, forecasts } = await writeInputs(folder);
    const flags = [
      `--forecasts ${forecasts} -e sample -o mean-variance:riskAversion=${STUDY.riskAversion} --window ${STUDY.window}`,
      `--max-weight ${STUDY.maxWeight} --cost ${STUDY.cost} --cost-aware --step 1 --plan ${length} --decay ${STUDY.decay}`,
      "--no-compare --no-var-forecasts --workers 1 --json",
    ];
    const run = (): Weights =>
      JSON.parse(tailfolio("backtest", prices, flags.join(" ")).stdout).strategies[0].rebalances.map(
        ({ weights }: { weights: object }) => Object.values(weights),
      );
    return { input: folder, run };
  },
  peers: [{ name: "cvxportfolio", target: 20, measure: (folder: string) => timePeer(folder, periods, {}) }],
  compare: compareWeights,
}));
