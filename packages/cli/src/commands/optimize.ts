import type { Registry } from "@tailfolio/core-plugin";
import type { LoadedReturns } from "@tailfolio/data";
import { loadReturns } from "@tailfolio/data/node";
import { type ByAsset, type OptimizeOptions, optimize } from "@tailfolio/portfolio";
import { type Command, Option } from "commander";
import { existsSync } from "node:fs";
import { accountOf, accountOptions } from "../flags/account.js";
import { readDocument } from "../document.js";
import { benchmarkFlag } from "../flags/benchmark.js";
import { filesOf } from "../flags/config.js";
import { addDataFlags, readOptionsOf, readersIn } from "../flags/data.js";
import { addLimitFlags, limitsOf } from "../flags/limits.js";
import { flagNotes } from "../flags/repeats.js";
import { withSideData } from "../flags/side.js";
import { count, number, once, repeated } from "../flags/values.js";
import { type WindowFlags, addWindowFlags, runOnWindow } from "../one-window.js";

interface OptimizeFlags extends WindowFlags {
  readonly objective: string;
  readonly solver?: string;
  readonly expectedReturns?: string;
  readonly frontier?: number | true;
  readonly frontierPoint?: number;
  readonly cost?: number;
}

export function configure(command: Command): void {
  addWindowFlags(command)
    .requiredOption("-o, --objective <model>", "The objective, such as min-variance or min-es:alpha=0.05", once)
    .option("-s, --solver <model>", "The solver (default: chosen from the problem)", once)
    .option("--expected-returns <model>", "Replaces the estimator's expected returns, such as james-stein", once)
    .option("--frontier [points]", "Also trace the efficient frontier of the objective's risk, as --out does", count)
    .option(
      "--frontier-point <k>",
      "Give the weights of the frontier's kth point in place of the objective's own",
      count,
    )
    .option(
      "--benchmark <column|A=0.6,B=0.4|file>",
      "What tracking error, beta and active weights are measured against (default: 1/N)",
      repeated,
    )
    .action((files: string[], flags: OptimizeFlags) => run(files, flags, command));
  addLimitFlags(command);
  const cost = new Option(
    "--cost <n>",
    "The cost of the trades, as a fraction of their amount (default: --trading-cost)",
  );
  for (const option of [...accountOptions(), cost.argParser(number)])
    command.addOption(option.helpGroup("Trades in whole shares:"));
  addDataFlags(command);
}

function run(files: string[], flags: OptimizeFlags, command: Command): Promise<void> {
  const { objective, solver, expectedReturns, cost, frontierPoint, frontier = flags.out !== undefined } = flags;
  const limits = limitsOf(command);
  return runOnWindow(files, command, async (table, options, registry) =>
    optimize(table, {
      ...options,
      ...(await accountOf(command)),
      objective,
      solver,
      expectedReturns,
      limits,
      frontier,
      frontierPoint,
      benchmark: await loadBenchmark(filesOf(command, files), command, table, registry),
      cost,
    }),
  );
}

/** A name is a column of the data, among the assets chosen or not, or else a file of weights or of an index. */
async function loadBenchmark(
  files: readonly string[],
  command: Command,
  table: LoadedReturns,
  registry: Registry,
): Promise<OptimizeOptions["benchmark"]> {
  const given = benchmarkFlag(command);
  if (typeof given !== "string" || table.returns.assets.includes(given)) return given;
  const [options, readers] = [readOptionsOf(command), readersIn(registry)];
  if (!existsSync(given)) return options.assets ? loadReturns(files, { ...options, assets: [given] }, readers) : given;
  if (/\.(ya?ml|json)$/i.test(given)) return readDocument(given, "file of weights") as ByAsset;
  const { returns, notes } = await withSideData(
    { ...table, notes: [] },
    { side: { benchmark: given }, sideLevels: {} },
    options,
    readers,
  );
  flagNotes(command).push(...notes);
  return returns.side?.benchmark;
}
