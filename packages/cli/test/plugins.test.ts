import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { launcher, pricesCsv, workplace } from "./command-line.js";

const core = new URL("../../core-plugin/dist/index.js", import.meta.url).href;
const pluginOf = (name, estimators, apiVersion = 1) => `
  import { existsSync } from "node:fs";
  import { defineEstimator, ellipticalForecast, scenarioForecast } from "${core}";
  const estimator = (name, fit) => defineEstimator({ name, description: "For a test", create: () => ({ fit }) });
  const history = ({ assets, values }) => ({ forecast: () => scenarioForecast(assets, values) });
  export default { name: "${name}", apiVersion: ${apiVersion}, estimators: [${estimators}] };`;

const { folder, write, run, json } = workplace({
  "prices.csv": pricesCsv(sampleReturns(301, 3)),
  "mine.mjs": pluginOf(
    "mine",
    `estimator("history", history),
    estimator("throwing", () => { throw new TypeError("oops"); }),
    estimator("undefined-risk", ({ assets }) => ({ forecast: () => ellipticalForecast(assets, () => ({
      mean: new Float64Array(3), covariance: { rows: 3, columns: 3, data: new Float64Array(9).fill(NaN) } })) }))`,
  ),
  "clash.mjs": pluginOf("clash", 'estimator("sample", history)'),
  "shy.mjs": `
    import { isMainThread } from "node:worker_threads";
    import { InputError } from "${core}";
    if (!isMainThread) throw new InputError("It has no licence for threads.", { code: "licence", values: { workers: 1 } });
    ${pluginOf("shy", 'estimator("shy", history)')}`,
  "future.mjs": pluginOf("future", "", 2),
  // While the file "stall" exists, it hangs on the later windows.
  "stalling.mjs": pluginOf(
    "stalling",
    `estimator("stalling", (returns) => {
      while (returns.dates.at(-1) > "${sampleReturns(301, 3).dates[250]}" && existsSync("stall"))
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
      return history(returns);
    })`,
  ),
});
const study = "backtest prices.csv -o min-variance --window 200 --step 5 --block-size 4";

describe("a third party's plugin", () => {
  it("keeps the remedy of an error that it throws in a thread", async () => {
    const { status, stderr } = await run(`${study} --plugin shy.mjs --workers 2 -e shy`);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/error: It has no licence for threads \(--workers.1\)/),
    ]);
  });

  it("runs in worker threads, and its failures are blamed on it while other strategies finish", async () => {
    const result = await json(
      `${study} --plugin mine.mjs --workers 2 -e sample -e history -e throwing -e undefined-risk`,
    );
    const [builtIn, own, throwing, undefinedRisk] = result.strategies;
    expect(own.returns).toEqual(builtIn.returns);
    expect(own.fallbacks).toBe(0);
    expect(throwing.rebalances.map(({ status }) => status)).toEqual(new Array(20).fill("fallback"));
    expect(throwing.rebalances[0].reason).toMatch(/"mine".*oops/);
    expect(undefinedRisk.rebalances[0].reason).toMatch(/undefined-risk.*"mine"/);
  });

  it("loads as an installed package that a study names", async () => {
    mkdirSync(join(folder, "node_modules/their-models"), { recursive: true });
    write(
      "node_modules/their-models/package.json",
      '{ "name": "their-models", "type": "module", "exports": { "import": "./main.js" } }',
    );
    write("node_modules/their-models/main.js", pluginOf("theirs", 'estimator("history", history)'));
    write("study.json", '{ "format": 1, "plugins": ["their-models"] }');
    const { strategies, provenance } = await json(`${study} --config study.json -e history --workers 2`);
    expect(strategies[0].fallbacks).toBe(0);
    expect(Object.keys(provenance.versions)).toContain("theirs");
  });

  it.concurrent.each([
    ["clash.mjs", /"volatility" and "clash" both define the estimator "sample"/],
    ["future.mjs", /"future" has apiVersion 2/],
    ["absent.mjs", /Cannot find the plugin absent\.mjs/],
  ])("is refused by name: %s", async (file, message) => {
    const { status, stderr } = await run(`list --plugin ${file}`);
    expect(status).toBe(2);
    expect(stderr).toMatch(message);
  });
});

describe("an interrupted study", () => {
  const long = `${study} --plugin stalling.mjs -e stalling --workers 2`;
  const saved = (out) => {
    const path = join(folder, out, "checkpoints");
    return existsSync(path) ? readdirSync(path, { recursive: true }).filter((name) => name.endsWith(".json")) : [];
  };
  async function interrupt(out, signal) {
    write("stall", "");
    const child = spawn(process.execPath, [launcher, ...`${long} --out ${out}`.split(" ")], {
      cwd: folder,
      stdio: "ignore",
    });
    while (saved(out).length < 2 && child.exitCode === null) await sleep(20);
    expect(child.kill(signal)).toBe(true);
    await once(child, "exit");
    rmSync(join(folder, "stall"));
  }
  const filesOf = (out) =>
    readdirSync(join(folder, out)).map((name) => [name, readFileSync(join(folder, out, name), "utf8")]);

  it.each(["SIGINT", "SIGKILL"])("resumes after %s, to the same bytes", async (signal) => {
    await interrupt(signal, signal);
    const [resumed, whole] = await Promise.all([run(`${long} --out ${signal}`), run(`${long} --out ${signal}-whole`)]);
    expect(resumed.stderr).toMatch(/Resumed 8 rebalances/);
    expect(resumed.stdout).toBe(whole.stdout);
    expect(filesOf(signal).length).toBeGreaterThan(0);
    expect(filesOf(signal)).toEqual(filesOf(`${signal}-whole`));
  });

  it("reuses nothing for other options or other data", async () => {
    await interrupt("other", "SIGKILL");
    for (const change of ["--max-weight 0.5", "--returns log"]) {
      const { status, stderr } = await run(`${long} --out other ${change}`);
      expect([status, /Resumed/.test(stderr)], stderr).toEqual([0, false]);
    }
  });
});
