// One request: as flags, as a file, as a line for `run`, and in the JSON Schema.
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { describe, expect, it } from "vitest";
import { launcher, pricesCsv, workplace } from "./command-line.js";
import { flagsIn } from "./released/surface.js";

const market = { ...sampleReturns(161, 3), assets: ["A", "B", "C"] };
const { folder, write, run, json } = workplace({ "prices.csv": pricesCsv(market), "moving.csv": pricesCsv(market) });

function warmProcess() {
  const child = spawn(process.execPath, [launcher, "run"], { cwd: folder });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async ask(request) {
      child.stdin.write(`${typeof request === "string" ? request : JSON.stringify(request)}\n`);
      return JSON.parse((await lines.next()).value);
    },
    end: async () => (child.stdin.end(), (await once(child, "close"))[0]),
  };
}

describe.concurrent("run", () => {
  it("gives what the flags give, from keys or from flags in camel case, and goes on after a refusal", async () => {
    const { ask, end } = warmProcess();
    const wanted = await json("optimize prices.csv -e ewma:lambda=0.9 -o min-variance --max-weight 0.4 --assets A,B,C");
    const request = { command: "optimize", objective: "min-variance" };
    const keys = { data: { files: ["prices.csv"], assets: ["A", "B", "C"] }, limits: { maxWeight: 0.4 } };
    expect(await ask({ ...request, ...keys, estimator: { name: "ewma", lambda: 0.9 } })).toEqual(wanted);
    const flags = { files: "prices.csv", assets: "A,B,C", maxWeight: 0.4, estimator: "ewma:lambda=0.9" };
    for (const [bad, error] of [
      ["{", { kind: "input", message: expect.stringMatching(/not JSON/) }],
      [{ command: "risc" }, { kind: "input", message: expect.stringMatching(/Did you mean "risk"/) }],
      [
        { ...request, ...flags, alpha: 5 },
        { kind: "input", options: ["alpha"] },
      ],
      [{ ...request, ...flags, maxWeight: 0.1 }, { kind: "infeasible" }],
      [{ ...request, ...flags, files: "-" }, { message: expect.stringMatching(/standard input/) }],
    ])
      expect(await ask(bad)).toMatchObject({ error });
    expect(await ask({ ...request, ...flags })).toEqual(wanted);
    expect(await end()).toBe(0);
  });

  it("takes a table in place of files, and reads a file again once it has changed", async () => {
    const { ask, end } = warmProcess();
    const request = { command: "risk", estimator: "sample", weights: { A: 1 } };
    const A = [0.01, -0.03, 0.02, 0.004];
    const { forecast } = await ask({ ...request, data: { table: { A }, input: "returns" } });
    expect(forecast.mean).toBeCloseTo(0.001, 12);
    expect((await ask({ ...request, files: "moving.csv" })).observations).toBe(160);
    write("moving.csv", pricesCsv(market).split("\n").slice(0, 102).join("\n"));
    expect((await ask({ ...request, files: "moving.csv" })).observations).toBe(100);
    await end();
  });

  it("finds a file's paths beside it, and ends with 2 if it is refused", async () => {
    mkdirSync(join(folder, "jobs"));
    write("jobs/one.yaml", "command: backtest\ndata: { files: ../prices.csv }\nweights: { A: 1 }\nstep: 20\n");
    write("jobs/bad.yaml", "command: fit\nmodle: garch\n");
    const [good, bad] = await Promise.all([run("run jobs/one.yaml"), run("run jobs/bad.yaml")]);
    expect(JSON.parse(good.stdout).strategies[0].metrics.finalWealth).toBeCloseTo(
      market.dates.slice(1).reduce((wealth, _, t) => wealth * (1 + market.values.data[3 * t + 3]), 1),
      9,
    );
    expect([bad.status, JSON.parse(bad.stdout).error.message]).toEqual([2, expect.stringMatching(/"modle".*"model"/)]);
  });

  it("has a schema with a key for every flag", async () => {
    const { oneOf } = JSON.parse((await run("schema")).stdout);
    for (const { title, properties } of oneOf) {
      const keys = flagsIn((await run(`${title} --help`)).stdout)
        .filter((flag) => flag.startsWith("--") && flag !== "--help")
        .map((flag) => flag.replace(/^--(no-)?/, "").replace(/-(\w)/g, (_, letter) => letter.toUpperCase()));
      expect(
        keys.filter((key) => !/^l$/.test(key) && !properties[key]?.description),
        title,
      ).toEqual([]);
    }
  });

  it("prints warnings first, and the other notes on request", async () => {
    const line = "risk prices.csv -e sample --alpha 0.95";
    const [plain, full] = await Promise.all([run(line), run(`${line} --notes`)]);
    expect(plain.stderr).toMatch(/^warning: alpha 0.95.*\(--alpha\)\./);
    expect([/Read as prices/.test(plain.stderr), /Read as prices/.test(full.stderr)]).toEqual([false, true]);
  });
});
