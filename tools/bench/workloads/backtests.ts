// Whole backtests as a user waits for them: the process starts, reads the file and prints the result.
import { loadReturns } from "@tailfolio/data/node";
import { join } from "node:path";
import { inRepository, node, tailfolio } from "../harness/command.ts";
import { medianTime } from "../harness/ours.js";

const backtest = (file: string, flags: string): string => tailfolio("backtest", file, flags).stdout;

const [FROM, WINDOW, STEP] = ["1999-01-01", 1000, 21];

/** Each of our models, with the options that give it in arch. */
const MODELS: Readonly<Record<string, readonly [spec: string, options: object]>> = {
  garch: ["garch", { vol: "GARCH" }],
  "gjr-skew-t": ["gjr,model.distribution=skew-t", { vol: "GARCH", o: 1, dist: "skewt" }],
  "egarch-t": ["egarch,model.distribution=t", { vol: "EGARCH", o: 1, dist: "t" }],
  aparch: ["aparch", { vol: "APARCH", o: 1 }],
};

/** The two start their recursions differently, and a few windows have two optima, so the median gap is what counts. */
function compareVolatilities(ours: readonly number[], theirs: readonly number[]): { same: boolean; detail: string } {
  const gaps = ours.map((value, t) => Math.abs(value / theirs[t] - 1)).sort((a, b) => a - b);
  const median = gaps[gaps.length >> 1];
  return {
    same: ours.length === theirs.length && median < 0.02,
    detail: `${ours.length} daily volatilities, ${(100 * median).toFixed(2)}% apart at the median`,
  };
}

export default [
  ...Object.entries(MODELS).map(([name, [spec, options]]) => ({
    id: `rolling-var-${name}`,
    title: `A rolling VaR backtest under ${name}, the S&P 500 from 1999, whole process`,
    external: true,
    growth: { rows: [{ from: "2015-01-01" }, { from: "1975-01-01" }] },
    async prepare(folder: string, { from = FROM } = {}) {
      const file = join(folder, "sp500-nasdaq-daily-prices.csv");
      const { returns } = await loadReturns(file, { assets: ["SP500"], from });
      const flags = `--assets SP500 --from ${from} -e ccc:model=${spec} -o equal-weight --window ${WINDOW} --step ${STEP} --workers 1 --no-compare --json`;
      return {
        input: { returns: returns.values.data, window: WINDOW, step: STEP, options },
        run: (): number[] => JSON.parse(backtest(file, flags)).strategies[0].risk.volatility,
      };
    },
    peers: [{ name: "a loop on arch", script: "arch_rolling_var.py", target: 5 }],
    compare: compareVolatilities,
  })),
  {
    id: "trivial-backtest",
    title: "The least backtest: 1/N in 17 assets for 60 months, whole process",
    external: true,
    prepare: (folder: string) => ({
      run: (): void =>
        void backtest(
          join(folder, "ff17-monthly-returns-pct.csv"),
          "--from 2010-01-01 --to 2019-12-31 -e sample -o equal-weight --window 60 --step 1",
        ),
    }),
    peers: [
      {
        name: "an empty Node script",
        measure: () => medianTime(() => node(inRepository("tools/bench/peers/empty.js"))),
      },
    ],
  },
];
