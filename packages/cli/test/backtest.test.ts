// The backtest command, as a user runs it.
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { launcher, pricesCsv, workplace } from "./command-line.js";

const core = new URL("../../core-plugin/dist/index.js", import.meta.url).href;
const returns = sampleReturns(161, 4);
const { dates } = returns;
const { folder, write, run, json } = workplace({
  "prices.csv": pricesCsv({ ...returns, assets: ["A", "B", "C", "INDEX"] }),
  "names.csv": pricesCsv({ ...returns, assets: ["GC=F", "0700", '"A,B"', "BRK.B"] }),
  "index.csv": pricesCsv({ ...returns, assets: ["A", "B", "C", "INDEX"] }).replace(/,.*,/g, ","),
  "dated.csv": `date,A,B\n${dates[20]},0.5,0.5\n${dates[90]},0.2,0.8\n`,
  "rate.ts": "export enum Rate { Low = 0.001 }",
  "own.ts": `
    import { defineConstraint, defineCostModel, defineEstimator, defineReader, scenarioForecast } from "${core}";
    import type { CostModel } from "@tailfolio/core-plugin";
    import { Rate } from "./rate.js";
    const create = (): CostModel => ({ trade: (change: number) => Rate.Low * Math.abs(change) });
    const fit = ({ assets, dates, values }, { side }) => {
      if (side("market").dates.at(-1) !== dates.at(-1)) throw new Error("The side data has other dates.");
      return { forecast: () => scenarioForecast(assets, values) };
    };
    const rows = ({ assets }) => [
      { name: "a floor", coefficients: Float64Array.from(assets, (_, j) => Number(j === 0)), lower: 0.9, upper: 1 },
    ];
    const recognises = ({ bytes }) => bytes[0] === 33;
    const read = ({ bytes }) => ({ rows: String(Buffer.from(bytes)).split("!").slice(1).map((line) => line.split(",")) });
    export default {
      name: "own",
      constraints: [defineConstraint({ name: "first", description: "For a test", create: () => ({ rows }) })],
      readers: [defineReader({ name: "bang", description: "For a test", create: () => ({ recognises, read }) })],
      apiVersion: 1,
      costModels: [defineCostModel({ name: "flat", description: "For a test", create })],
      estimators: [defineEstimator({ name: "aware", description: "For a test", create: () => ({ sideData: ["market"], fit }) })],
    };`,
});

describe.concurrent("backtest", () => {
  it("takes a benchmark from a column outside the assets or from a file, and merges repeated flags", async () => {
    const line = "backtest prices.csv --assets A,B --step 21 --benchmark";
    const column = await json(`${line} INDEX --weights A=0.6 --weights B=0.4 --cost 0.001 --cost B=0.002`);
    const file = await json(`${line} index.csv --weights A=0.6,B=0.4 --cost A=0.001,B=0.002`);
    expect([column.assets, column.benchmark.name]).toEqual([["A", "B"], "INDEX"]);
    expect(file.strategies[0].metrics.alpha).toBeCloseTo(column.strategies[0].metrics.alpha, 12);
  });

  it("reads dated weights that a study file names", async () => {
    write("dated.yaml", "format: 1\ndata: { files: prices.csv }\nweights: dated.csv\nbenchmark: INDEX\n");
    const { rebalances } = (await json("backtest --config dated.yaml")).strategies[0];
    expect(rebalances.map(({ date, weights }) => [date, weights.B])).toEqual([
      [dates[20], 0.5],
      [dates[90], 0.8],
    ]);
  });

  it("runs a TypeScript plugin's cost model and side data on worker threads", async () => {
    const line = "backtest prices.csv -o min-variance --window 60 --step 10 --block-size 4 --cost-aware";
    const own = await json(`${line} --plugin own.ts -e aware --side market=index.csv --cost-model flat --workers 2`);
    const builtIn = await json(`${line} --plugin own.ts -e aware --side market=index.csv --cost 0.001 --workers 1`);
    expect(own.strategies[0].fallbacks).toBe(0);
    expect(own.strategies[0].returns).toEqual(builtIn.strategies[0].returns);
  });

  it("runs a plugin's constraint and reader from a study file, on worker threads", async () => {
    write("prices.bang", `!${pricesCsv({ ...returns, assets: ["A", "B", "C", "D"] }).replaceAll("\n", "!")}`);
    const study = {
      format: 1,
      data: { files: "prices.bang" },
      plugins: ["own.ts"],
      window: 60,
      step: 50,
      limits: { constraints: ["first"] },
    };
    write("own.json", JSON.stringify({ ...study, strategies: [{ estimator: "sample", objective: "min-variance" }] }));
    const { rebalances } = (await json("backtest --config own.json --workers 2")).strategies[0];
    expect(rebalances.map(({ weights }) => weights.A > 0.9 - 1e-9)).toEqual([true, true]);
  });

  it("runs the study that its page prints, whatever the names", async () => {
    const budgets = 'risk-parity:budgets.GC=F=0.4,budgets.0700=0.2,budgets."A,B"=0.1';
    const flags =
      "--window 60 --step 50 --weights GC=F=0.5,0700=0.5 --benchmark BRK.B --cost A,B=0.001 --select sharpe --out page";
    const first = await json(["backtest", "names.csv", "-e", "sample", "-o", budgets, ...flags.split(" ")]);
    const [, escaped] = /<pre id="study">([^<]*)/.exec(readFileSync(join(folder, "page/report.html"), "utf8"))!;
    write("again.json", escaped.replaceAll("&quot;", '"'));
    expect((await json("backtest names.csv --config again.json")).strategies).toEqual(first.strategies);
  });

  const printing = [launcher, ..."backtest prices.csv --weights A=1 --step 1 --json".split(" ")];
  async function ending(child) {
    let stderr = "";
    child.stderr.on("data", (text) => (stderr += text));
    return { status: (await once(child, "close"))[0], stderr };
  }

  it("ends quietly when the reader has gone", async () => {
    const child = spawn(process.execPath, printing, { cwd: folder });
    child.stdout.destroy();
    const { status, stderr } = await ending(child);
    expect([status, /error/i.test(stderr)]).toEqual([0, false]);
  });

  it.skipIf(!existsSync("/dev/full"))("says plainly that the disk is full", async () => {
    const full = openSync("/dev/full", "w");
    const { status, stderr } = await ending(
      spawn(process.execPath, printing, { cwd: folder, stdio: ["ignore", full, "pipe"] }),
    );
    closeSync(full);
    expect([status, stderr.trim().split("\n").at(-1)]).toEqual([
      2,
      expect.stringMatching(/^error: Cannot write to standard output.*no space/),
    ]);
  });
});

it("backtest refuses weights that name no asset of the data", async () => {
  const { status, stderr } = await run("backtest prices.csv --weights a=1 --step 5");
  expect([status, /names a, which is not in the data/.test(stderr)]).toEqual([2, true]);
});
