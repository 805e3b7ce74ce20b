// The runner and the command line, beside simpler ways to run the same thing.
import { backtest, threads } from "@tailfolio/backtest/node";
import { cluster, startWorker } from "@tailfolio/cluster";
import { loadReturns } from "@tailfolio/data/node";
import optimizers from "@tailfolio/optimizers";
import volatility from "@tailfolio/volatility";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { findProgram } from "../../testing/programs.js";
import { startRedis } from "../../testing/redis-server.js";
import { env, inRepository } from "../harness/command.ts";
import { measureOurs, medianTime } from "../harness/ours.js";

/** Without the harness's report of memory, whose loading would flatter a ratio to an empty script. */
const node = (...args) => void execFileSync(process.execPath, args, { env, stdio: "ignore" });
const plugins = [volatility, optimizers];

async function prepareStudy(folder) {
  const { returns } = await loadReturns(join(folder, "dow29-daily-prices.csv"));
  const strategies = ["min-variance", "risk-parity"].map((objective) => ({ estimator: "dcc:model=gjr", objective }));
  return async (executor) => {
    const result = await backtest(returns, { window: 1000, step: 5, strategies, plugins, executor });
    return createHash("sha256").update(JSON.stringify(result)).digest("hex");
  };
}

/** One worker with one thread, so that all the time in which it does not compute is the queue's. */
async function onCluster(runStudy) {
  const redis = await startRedis(findProgram("redis-server"));
  const blocks = [];
  const onBlock = (seconds) =>
    blocks.push({
      seconds,
      at: performance.now() / 1000,
      redis: redis.seconds(),
      main: performance.eventLoopUtilization().active / 1000,
    });
  const worker = await startWorker({ url: redis.url, plugins, threads: 1, onBlock });
  try {
    const digest = await runStudy(cluster({ url: redis.url }));
    const perBlock = (key) => (blocks.at(-1)[key] - blocks[0][key]) / (blocks.length - 1);
    const computing = blocks.slice(1).reduce((total, { seconds }) => total + seconds, 0) / (blocks.length - 1);
    return { digest, computing, waiting: perBlock("at") - computing, redis: perBlock("redis"), main: perBlock("main") };
  } finally {
    await worker.close();
    await redis.stop();
  }
}

const oneThread = (target) => ({
  name: "our one thread",
  target,
  measure: ({ folder }) => measureOurs("two-threads", folder, { workers: 1 }),
});

/** What the machine can give: cores that share a cache or a host do not double the work done. */
const twoProcesses = {
  name: "half of two one-thread runs at once",
  target: 0.9,
  async measure({ folder }) {
    const [first, second] = await Promise.all([1, 2].map(() => measureOurs("two-threads", folder, { workers: 1 })));
    return { seconds: (first.seconds + second.seconds) / 4, answer: first.answer };
  },
};

export default [
  {
    id: "two-threads",
    title: "A DCC backtest on two threads, 29 assets, 639 windows",
    maxMegabytes: 400,
    async prepare(folder, { workers = 2 } = {}) {
      const runStudy = await prepareStudy(folder);
      return { input: { folder }, run: () => runStudy(threads({ workers })) };
    },
    peers: [oneThread(1.7), twoProcesses],
    compare: (ours, theirs) => ({ same: ours === theirs, detail: "byte for byte" }),
  },
  {
    id: "cluster",
    title: "The same through Redis on loopback, one worker",
    missing: () => !findProgram("redis-server") && "redis-server is not installed",
    async prepare(folder) {
      const runStudy = await prepareStudy(folder);
      return { input: { folder }, run: () => onCluster(runStudy) };
    },
    peers: [oneThread()],
    compare({ digest, ...seconds }, theirs) {
      const ms = (key) => `${(1000 * seconds[key]).toFixed(1)} ms`;
      return {
        same: digest === theirs,
        detail: `byte for byte; a block computes for ${ms("computing")}, waits ${ms("waiting")}, and costs Redis ${ms("redis")} and the main threads ${ms("main")}`,
      };
    },
  },
  {
    id: "help",
    title: "`tailfolio --help`",
    external: true,
    prepare: () => ({ run: () => node(inRepository("packages/cli/bin/tailfolio.js"), "--help") }),
    peers: [
      {
        name: "an empty Node script",
        target: 0.5,
        measure: () => medianTime(() => node(inRepository("tools/bench/peers/empty.js"))),
      },
    ],
  },
  {
    id: "demo",
    title: "`npm start` on a built checkout, with its report",
    maxSeconds: 20,
    external: true,
    prepare: () => ({
      run: () => node(inRepository("tools/bootstrap/start.js"), "demo", "--out", inRepository(".cache/bench/demo")),
    }),
  },
];
