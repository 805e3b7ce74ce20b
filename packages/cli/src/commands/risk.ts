import { inSampleCoverage } from "@tailfolio/backtest";
import { filled, sum } from "@tailfolio/core-linalg";
import { InputError, type Vector, blaming, squareRootOfTime, suggest } from "@tailfolio/core-plugin";
import type { RiskResult } from "@tailfolio/report";
import type { Command } from "commander";
import { addDataFlags } from "../flags/data.js";
import { count, numbersByName } from "../flags/values.js";
import {
  type FittedWindow,
  type WindowFlags,
  addWindowFlags,
  describePortfolio,
  fitWindow,
  openRegistry,
  riskOf,
} from "../one-window.js";
import { deliver } from "../output.js";

interface RiskFlags extends WindowFlags {
  readonly weights?: Readonly<Record<string, number>>;
  readonly last?: number;
}

export function configure(command: Command): void {
  addWindowFlags(command)
    .option(
      "--weights <A=0.4,B=0.6>",
      "The portfolio; what the weights leave of 1 is cash (default: equal weights)",
      numbersByName,
    )
    .option("--last <n>", "Test the in-sample VaR on the last n periods", count)
    .action(async (files: string[], flags: RiskFlags) =>
      deliver(assess(await fitWindow(files, command, await openRegistry(flags)), flags), flags),
    );
  addDataFlags(command);
}

function assess(fitted: FittedWindow, flags: RiskFlags): RiskResult {
  const { estimator, fit, forecast, returns, context } = fitted;
  const weights = flags.weights
    ? layOut(flags.weights, fitted)
    : filled(returns.assets.length, 1 / returns.assets.length);
  const rest = 1 - sum(weights);
  const cash = Math.abs(rest) < 1e-9 ? 0 : rest;
  if (cash !== 0)
    context.note(
      `The weights sum to ${Number(sum(weights).toFixed(6))}, so the rest is ${cash > 0 ? "held as cash" : "borrowed"} at the risk-free rate.`,
    );
  const coverage =
    flags.last === undefined
      ? undefined
      : inSampleCoverage({ estimator, fit, returns, weights, alpha: flags.alpha, periods: flags.last, context });
  const next = forecast.horizon > 1 ? blaming(estimator, () => forecast.onePeriod?.()) : undefined;
  const scaled =
    next &&
    squareRootOfTime(riskOf(fitted, next, weights, (cash * fitted.riskFree) / forecast.horizon), forecast.horizon);
  const summary = blaming(estimator, () => fit.summary?.());
  return {
    ...describePortfolio(fitted, forecast, weights, cash),
    command: "risk",
    squareRootOfTime: scaled,
    coverage,
    fit: summary,
  };
}

function layOut(given: Readonly<Record<string, number>>, { returns, all }: FittedWindow): Vector {
  const weights = new Float64Array(returns.assets.length);
  for (const [asset, weight] of Object.entries(given)) {
    if (!all.returns.assets.includes(asset))
      throw new InputError(`--weights names ${asset}, which is not in the data. ${suggest(asset, all.returns.assets)}`);
    if (returns.assets.includes(asset)) weights[returns.assets.indexOf(asset)] = weight;
    else if (weight !== 0)
      throw new InputError(
        `${asset} has no full history from ${returns.dates[0]}. Use a shorter --window or a later --from.`,
      );
  }
  if (weights.every((weight) => weight === 0))
    throw new InputError("All the weights are zero, so there is no risk to forecast. Give some asset a weight.");
  return weights;
}
