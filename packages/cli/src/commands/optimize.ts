import { optimize } from "@tailfolio/portfolio";
import { type Command, Option } from "commander";
import { accountOf, accountOptions } from "../flags/account.js";
import { addDataFlags } from "../flags/data.js";
import { addLimitFlags, limitsOf } from "../flags/limits.js";
import { count, number, once } from "../flags/values.js";
import { type WindowFlags, addWindowFlags, runOnWindow } from "../one-window.js";

interface OptimizeFlags extends WindowFlags {
  readonly objective: string;
  readonly solver?: string;
  readonly expectedReturns?: string;
  readonly frontier?: number | true;
  readonly cost?: number;
}

export function configure(command: Command): void {
  addWindowFlags(command)
    .requiredOption("-o, --objective <model>", "The objective, such as min-variance or min-es:alpha=0.05", once)
    .option("-s, --solver <model>", "The solver (default: chosen from the problem)", once)
    .option("--expected-returns <model>", "Replaces the estimator's expected returns, such as james-stein", once)
    .option("--frontier [points]", "Also trace the efficient frontier of the objective's risk, as --out does", count)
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
  const { objective, solver, expectedReturns, cost, frontier = flags.out !== undefined } = flags;
  const limits = limitsOf(command);
  return runOnWindow(files, command, async (table, options) =>
    optimize(table, {
      ...options,
      ...(await accountOf(command)),
      objective,
      solver,
      expectedReturns,
      limits,
      frontier,
      cost,
    }),
  );
}
