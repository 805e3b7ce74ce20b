export { type ClusterOptions, cluster } from "./executor.js";
export { type RunningWorker, type WorkerOptions, startWorker } from "./worker.js";
