import type { Returns } from "@tailfolio/core-plugin";
import { backtest as backtestAnywhere } from "./backtest.js";
import { threads } from "./node/threads.js";
import type { StudyResult } from "./result/index.js";
import type { AnyStudy } from "./study/study.js";

export { type CheckpointFolder, checkpointFolder } from "./node/checkpoint-folder.js";
export { loadPlugins } from "./node/load-plugins.js";
export { type ThreadOptions, threads } from "./node/threads.js";

/** `backtest`, on worker threads by default where they pay. */
export function backtest(returns: Returns, study: AnyStudy): Promise<StudyResult> {
  return backtestAnywhere(returns, { ...study, executor: study.executor ?? threads() });
}
