// Real worker processes on a real redis-server, which these tests start on loopback.
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { Redis } from "ioredis";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { freePort } from "../../../tools/testing/free-port.js";
import { findProgram } from "../../../tools/testing/programs.js";
import { startRedis } from "../../../tools/testing/redis-server.js";
import { launcher, pricesCsv, workplace } from "../../cli/test/command-line.js";

const program = findProgram("redis-server");
const PASSWORD = "s3cret/word";
const core = new URL("../../core-plugin/dist/index.js", import.meta.url).href;

const { folder, write, run } = workplace({
  "prices.csv": pricesCsv(sampleReturns(301, 3)),
  // It leaves a mark in each process that loads it or fits with it, and hangs while the file "stall" exists.
  "marking.mjs": `
    import { existsSync, writeFileSync } from "node:fs";
    import { defineEstimator, scenarioForecast } from "${core}";
    writeFileSync("loaded-" + process.pid, "");
    const fit = ({ assets, values }) => {
      writeFileSync("fitting-" + process.pid, "");
      while (existsSync("stall")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
      return { forecast: () => scenarioForecast(assets, values) };
    };
    const marking = defineEstimator({ name: "marking", description: "For a test", create: () => ({ fit }) });
    export default { name: "marking", apiVersion: 1, estimators: [marking] };`,
});
const study = "backtest prices.csv -o min-variance -o min-es --window 200 --step 5 --block-size 4 --json";
const marked = `${study} --plugin marking.mjs -e marking`;
const hasMark = (kind, { pid }) => existsSync(join(folder, `${kind}-${pid}`));

describe.skipIf(!program)("a cluster", () => {
  let redis;
  const workers = [];
  beforeAll(async () => (redis = await startRedis(program, { password: PASSWORD })));
  afterAll(() => redis.stop());
  afterEach(async () => {
    rmSync(join(folder, "stall"), { force: true });
    for (const { child, exited } of workers.splice(0)) await Promise.all([child.kill("SIGTERM"), exited]);
  });

  async function startWorker(...flags) {
    const args = [
      launcher,
      "worker",
      ...(flags.includes("--redis") ? [] : ["--redis", redis.url]),
      "--workers",
      "1",
      ...flags,
    ];
    const child = spawn(process.execPath, args, { cwd: folder });
    const worker = { child, exited: once(child, "exit"), log: "" };
    workers.push(worker);
    child.stderr.on("data", (text) => (worker.log += text));
    while (!worker.log.includes("Listening") && child.exitCode === null) await sleep(20);
    expect(worker.log).toContain("Listening");
    return worker;
  }

  it("gives up with a remedy when no worker listens", async () => {
    const { status, stderr } = await run(`${study} -e sample --redis ${redis.url} --redis-wait 1`);
    expect(status).toBe(2);
    expect(stderr).toMatch(/No worker has listened .* Start "tailfolio worker/);
  });

  it("gives the bytes of one thread on two workers, which fetch the data once and print no password", async () => {
    const pair = await Promise.all([startWorker(), startWorker()]);
    const line = `${study} -e ccc -e nct-aparch -s sampling:samples=50`;
    const [alone, shared] = [await run(`${line} --workers 1`), await run(`${line} --redis ${redis.url}`)];
    expect([alone.status, shared.status], shared.stderr).toEqual([0, 0]);
    expect(shared.stdout).toBe(alone.stdout);
    expect(pair.map(({ log }) => log.match(/Joined a study/g).length)).toEqual([1, 1]);
    expect([shared.stderr, shared.stdout, ...pair.map(({ log }) => log)].join()).not.toContain("s3cret");
  });

  it("gives the same bytes when a worker is killed in the middle of a job", async () => {
    const alone = await run(`${marked} --workers 1`);
    const pair = await Promise.all([1, 2].map(() => startWorker("--plugin", "marking.mjs", "--lock", "2")));
    write("stall", "");
    const running = run(`${marked} --redis ${redis.url}`);
    await expect.poll(() => pair.every(({ child }) => hasMark("fitting", child)), { timeout: 60_000 }).toBe(true);
    pair[0].child.kill("SIGKILL");
    await pair[0].exited;
    rmSync(join(folder, "stall"));
    const shared = await running;
    expect(shared.status, shared.stderr).toBe(0);
    expect(shared.stdout).toBe(alone.stdout);
  });

  it("carries on when Redis restarts empty", async () => {
    const alone = await run(`${marked} --workers 1`);
    const { child } = await startWorker("--plugin", "marking.mjs", "--lock", "2");
    write("stall", "");
    const running = run(`${marked} --redis ${redis.url}`);
    await expect.poll(() => hasMark("fitting", child), { timeout: 60_000 }).toBe(true);
    await redis.stop();
    redis = await startRedis(program, { port: redis.port, password: PASSWORD });
    rmSync(join(folder, "stall"));
    const shared = await running;
    expect(shared.status, shared.stderr).toBe(0);
    expect(shared.stdout).toBe(alone.stdout);
  });

  it("leaves nothing in Redis after Ctrl-C", async () => {
    const own = await startRedis(program);
    const client = new Redis(own.url);
    onTestFinished(() => (client.disconnect(), own.stop()));
    const args = [launcher, ...`${study} -e sample --redis ${own.url} --redis-wait 60`.split(" ")];
    const child = spawn(process.execPath, args, { cwd: folder });
    await expect.poll(() => client.llen("tailfolio:{queue}:blocks:wait"), { timeout: 60_000 }).toBeGreaterThan(0);
    child.kill("SIGINT");
    expect(await once(child, "close")).toEqual([null, "SIGINT"]);
    expect(await client.keys("*")).toEqual([]);
  });

  it("never loads a plugin that only the study names", async () => {
    const { child } = await startWorker();
    const { status, stderr } = await run(`${marked} --redis ${redis.url}`);
    expect(status).toBe(2);
    expect(stderr).toMatch(/lacks the plugin "marking".*\((--|option )plugin\)/);
    expect(readdirSync(folder).some((name) => name.startsWith("loaded-"))).toBe(true);
    expect(hasMark("loaded", child)).toBe(false);
  });

  it("runs on Redis in cluster mode, from a node that does not hold the keys", async () => {
    const nodes = [];
    for (const name of ["empty", "full"]) {
      const bus = await freePort();
      const more = ["--cluster-enabled", "yes", "--cluster-port", bus, "--cluster-config-file", join(folder, name)];
      const server = await startRedis(program, { password: PASSWORD, more });
      const client = new Redis(server.url);
      onTestFinished(() => (client.disconnect(), server.stop()));
      nodes.push({ ...server, bus, client });
    }
    const [empty, full] = nodes;
    await full.client.call("cluster", "addslotsrange", 0, 16383);
    await full.client.call("cluster", "meet", "127.0.0.1", empty.port, empty.bus);
    for (const { client } of nodes)
      await expect.poll(() => client.call("cluster", "info"), { timeout: 60_000 }).toContain("cluster_state:ok");
    const worker = await startWorker("--redis", empty.url);
    const line = `${study} -e sample`;
    const [alone, shared] = [await run(`${line} --workers 1`), await run(`${line} --redis ${empty.url}`)];
    expect(shared.status, shared.stderr).toBe(0);
    expect(shared.stdout).toBe(alone.stdout);
    worker.child.kill("SIGTERM");
    await worker.exited;
    expect(await full.client.keys("*")).toEqual([]);
  });

  it("names a wrong password as the cause, without printing it", async () => {
    const { status, stderr } = await run(`worker --redis redis://:hunter2@127.0.0.1:${redis.port}`);
    expect([status, /Check the user and the password/.test(stderr), stderr.includes("hunter2")]).toEqual([
      2,
      true,
      false,
    ]);
  });

  it("gives up when Redis dies during a study", async () => {
    const doomed = await startRedis(program);
    const args = [launcher, ...`${study} -e sample --redis ${doomed.url} --redis-wait 3`.split(" ")];
    const child = spawn(process.execPath, args, { cwd: folder });
    let log = "";
    child.stderr.on("data", (text) => (log += text).includes("Waiting") && doomed.stop());
    expect((await once(child, "close"))[0]).toBe(2);
    expect(log).toMatch(/has not answered for 3 s/);
  });
});

it.each([`${study} -e sample`, "worker"])("an unreachable Redis is a clear refusal: %s", async (line) => {
  const port = await freePort();
  const { status, stderr } = await run(`${line} --redis redis://me:hunter2@127.0.0.1:${port}`);
  expect(status).toBe(2);
  expect(stderr).toContain(`Cannot reach Redis at redis://127.0.0.1:${port}`);
  expect(stderr).not.toContain("hunter2");
});

it("a URL that cannot be read is not repeated", async () => {
  const { status, stderr } = await run("worker --redis me:hunter2@nowhere");
  expect([status, /cannot be read/.test(stderr), stderr.includes("hunter2")]).toEqual([2, true, false]);
});
