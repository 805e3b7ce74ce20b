import { blaming, checkLimits, choosePortfolio, defaultSolvers, formatSpec } from "@tailfolio/core-plugin";
import { deriveSeed } from "@tailfolio/core-stats";
import { accountWeights, efficientFrontier, riskContributions, wholeShareTrades } from "@tailfolio/optimizers";
import type { OptimizeResult } from "@tailfolio/report";
import type { Command } from "commander";
import { type AccountFlags, accountOf, addAccountFlags } from "../flags/account.js";
import { addDataFlags } from "../flags/data.js";
import { addLimitFlags, limitsOf } from "../flags/limits.js";
import { count, once } from "../flags/values.js";
import {
  type WindowFlags,
  addWindowFlags,
  byAsset,
  describePortfolio,
  fitWindow,
  openRegistry,
  riskOf,
} from "../one-window.js";
import { deliver } from "../output.js";

interface OptimizeFlags extends WindowFlags, AccountFlags {
  readonly objective: string;
  readonly solver?: string;
  readonly expectedReturns?: string;
  readonly frontier?: number | true;
}

export function configure(command: Command): void {
  addWindowFlags(command)
    .requiredOption("-o, --objective <model>", "The objective, such as min-variance or min-es:alpha=0.05", once)
    .option("-s, --solver <model>", "The solver (default: chosen from the problem)", once)
    .option("--expected-returns <model>", "Replaces the estimator's expected returns, such as james-stein", once)
    .option("--frontier [points]", "Also trace the efficient frontier of the objective's risk, as --out does", count)
    .action(async (files: string[], flags: OptimizeFlags) => deliver(await optimize(files, flags, command), flags));
  addLimitFlags(command);
  addAccountFlags(command);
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
  const account = accountOf(flags, fitted.all);
  const held = account && accountWeights(account);
  const context = {
    holdings: held && Float64Array.from(returns.assets, (asset) => held[account.assets.indexOf(asset)]),
    note: fitted.context.note,
    seed: deriveSeed(fitted.context.seed, "decision"),
    periodsPerYear: returns.periodsPerYear,
    riskFree,
  };
  const request = { objective, solver, solvers: defaultSolvers(registry), limits, context };
  const chosen = await choosePortfolio({
    ...request,
    expectedReturns,
    estimator: fitted.estimator,
    forecast: fitted.forecast,
    window: () => returns,
  });
  const { forecast, weights, cloud } = chosen;
  const contributions = blaming(fitted.estimator, () => riskContributions(forecast, weights));
  const points = typeof flags.frontier === "number" ? flags.frontier : undefined;
  const frontier = flags.frontier || flags.out ? await efficientFrontier({ ...request, forecast }, points) : undefined;
  const named = byAsset(fitted, weights);
  const trades =
    account &&
    wholeShareTrades(
      account,
      Float64Array.from(account.assets, (asset) => named[asset]),
      flags.cost ?? limits.tradingCost,
    );
  if (account && flags.prices === undefined)
    context.note("The trades use the data's last prices. If those are adjusted or old, give --prices.");
  return {
    ...describePortfolio(fitted, forecast, weights, chosen.cash),
    command: "optimize",
    objective: formatSpec(objective.origin.spec),
    solver: chosen.solver,
    expectedReturns: expectedReturns && formatSpec(expectedReturns.origin.spec),
    limits,
    status: chosen.status,
    contributions: Object.fromEntries(
      Object.entries(contributions).map(([moment, shares]) => [moment, byAsset(fitted, shares)]),
    ),
    frontier: frontier?.map((point) => ({
      weights: byAsset(fitted, point),
      forecast: riskOf(fitted, forecast, point, 0),
    })),
    cloud: cloud && { means: Array.from(cloud.means), shortfalls: Array.from(cloud.shortfalls) },
    trades,
  };
}
