import { PluginError, isTailfolioError, messageOf } from "@tailfolio/core-plugin";
import { errorOfKind } from "@tailfolio/core-plugin/engine";
import type { Session, Shipment } from "../blocks/executor.js";
import type { Outcome, Task, WorkerData } from "./worker.js";

const POLL_MS = 300;

/** A session on `size` worker threads, which share one copy of the returns. */
export async function openPool({ shipment, plugins }: WorkerData, size: number): Promise<Session> {
  const { Piscina } = await import("piscina");
  const pool = new Piscina({
    filename: new URL("./worker.js", import.meta.url).href,
    name: "run",
    minThreads: size,
    maxThreads: size,
    workerData: { shipment: shared(shipment), plugins } satisfies WorkerData,
    // Flags such as --input-type or --eval belong to the main script and would stop a worker from starting.
    execArgv: [],
    recordTiming: false,
  });
  let failure: unknown;
  pool.on("error", (error) => (failure = error));
  const explain = (error: unknown): unknown => {
    if (isTailfolioError(error)) return error;
    const names = plugins.map(({ name }) => name).join(", ");
    return new PluginError(`A worker thread stopped: ${messageOf(failure ?? error)}. It ran the plugins ${names}.`, {
      code: "worker-stopped",
      cause: error,
    });
  };
  const watched = new Map<Int32Array, (done: number) => void>();
  const timer = setInterval(() => watched.forEach((tell, done) => tell(Atomics.load(done, 0))), POLL_MS).unref();
  return {
    async run(job, onRebalance) {
      const done = new Int32Array(new SharedArrayBuffer(4));
      if (onRebalance) watched.set(done, onRebalance);
      try {
        const outcome: Outcome = await pool.run({ job, done } satisfies Task);
        if ("block" in outcome) return outcome.block;
        throw errorOfKind(outcome.kind, outcome.finding.message, outcome.finding);
      } catch (error) {
        throw explain(error);
      } finally {
        watched.delete(done);
      }
    },
    close() {
      clearInterval(timer);
      return pool.destroy();
    },
  };
}

function shared({ market, plan }: Shipment): Shipment {
  const { values } = market.returns;
  const data = new Float64Array(new SharedArrayBuffer(values.data.byteLength));
  data.set(values.data);
  return { plan, market: { ...market, returns: { ...market.returns, values: { ...values, data } } } };
}
