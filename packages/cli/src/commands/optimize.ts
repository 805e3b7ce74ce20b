import { checkLimits, choosePortfolio, defaultSolvers, formatSpec } from "@tailfolio/core-plugin";
import { deriveSeed } from "@tailfolio/core-stats";
import type { OptimizeResult } from "@tailfolio/report";
import type { Command } from "commander";
import { addDataFlags } from "../flags/data.js";
import { addLimitFlags, limitsOf } from "../flags/limits.js";
import { once } from "../flags/values.js";
import { type WindowFlags, addWindowFlags, describePortfolio, fitWindow, openRegistry } from "../one-window.js";
import { deliver } from "../output.js";

interface OptimizeFlags extends WindowFlags {
  readonly objective: string;
  readonly solver?: string;
  readonly expectedReturns?: string;
}

export function configure(command: Command): void {
  addWindowFlags(command)
    .requiredOption("-o, --objective <model>", "The objective, such as min-variance or min-es:alpha=0.05", once)
    .option("-s, --solver <model>", "The solver (default: chosen from the problem)", once)
    .option("--expected-returns <model>", "Replaces the estimator's expected returns, such as james-stein", once)
    .action(async (files: string[], flags: OptimizeFlags) => deliver(await optimize(files, flags, command), flags));
  addLimitFlags(command);
  addDataFlags(command);
}

async function optimize(files: string[], flags: OptimizeFlags, command: Command): Promise<OptimizeResult> {
  const registry = await openRegistry(flags);
  const objective = registry.create("objectives", flags.objective);
  const solver = flags.solver === undefined ? undefined : registry.create("solvers", flags.solver);
  const expectedReturns =
    flags.expectedReturns === undefined ? undefined : registry.create("meanModels", flags.expectedReturns);
  const limits = limitsOf(command);
  const fitted = await fitWindow(files, command, registry);
  const { returns, riskFree } = fitted;
  checkLimits(limits, fitted.all.returns.assets);
  const context = {
    note: fitted.context.note,
    seed: deriveSeed(fitted.context.seed, "decision"),
    periodsPerYear: returns.periodsPerYear,
    riskFree,
  };
  const request = { objective, solver, solvers: defaultSolvers(registry), limits, context };
  const chosen = await choosePortfolio({
    ...request,
    expectedReturns,
    forecast: fitted.forecast,
    window: () => returns,
  });
  return {
    ...describePortfolio(fitted, chosen.forecast, chosen.weights, chosen.cash),
    command: "optimize",
    objective: formatSpec(objective.origin.spec),
    solver: chosen.solver,
    expectedReturns: expectedReturns && formatSpec(expectedReturns.origin.spec),
    limits,
    status: chosen.status,
    contributions: {},
  };
}
