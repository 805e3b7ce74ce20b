import type { AnyStudy } from "@tailfolio/backtest";
import type { Returns } from "@tailfolio/core-plugin";
import type { Inspection } from "@tailfolio/data";
import type { AnyResult } from "@tailfolio/report";

export { plugins } from "./built-ins.js";

interface LoadedStudy {
  readonly returns: Returns;
  /** Its notes say how the files were read. */
  readonly study: AnyStudy;
}

/**
 * Reads a study file, with the data and the plugins that it names, for `backtest(returns, study)` of `@tailfolio/backtest`.
 * @throws InputError if a file is missing or cannot be read.
 */
export async function loadStudy(path: string): Promise<LoadedStudy> {
  return (await import("./request/ask.js")).loadStudyFile(path);
}

/**
 * Answers a request as `tailfolio run` does, with the files and the plugins that it names. The workbench shows one for
 * each of its results.
 * @throws InputError if a file, a name or an option is bad.
 */
export async function answer(request: Readonly<Record<string, unknown>>): Promise<AnyResult | Inspection> {
  return (await import("./request/ask.js")).resultOf(request);
}
