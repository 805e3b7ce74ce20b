import { PluginError, isTailfolioError, messageOf } from "@tailfolio/core-plugin";
import type { Session, Shipment } from "../blocks/executor.js";
import type { WorkerData } from "./worker.js";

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
  return {
    run: (job) =>
      pool.run(job).catch((error: unknown) => {
        const names = plugins.map(({ name }) => name).join(", ");
        throw isTailfolioError(error)
          ? error
          : new PluginError(`A worker thread stopped: ${messageOf(failure ?? error)}. It ran the plugins ${names}.`, {
              cause: error,
            });
      }),
    close: () => pool.destroy(),
  };
}

function shared({ market, plan }: Shipment): Shipment {
  const { values } = market.returns;
  const data = new Float64Array(new SharedArrayBuffer(values.data.byteLength));
  data.set(values.data);
  return { plan, market: { ...market, returns: { ...market.returns, values: { ...values, data } } } };
}
