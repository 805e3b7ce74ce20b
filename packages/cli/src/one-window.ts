// What `risk` and `optimize` share: one estimator fitted to one window.
import { RESULT_FORMAT, riskFreeOver, settingsSchema } from "@tailfolio/backtest";
import {
  type Context,
  type Defined,
  type Estimator,
  type Fit,
  type Forecast,
  InputError,
  type Registry,
  type Returns,
  type RiskSummary,
  type Vector,
  blaming,
  checkAlpha,
  fitEstimator,
  formatSpec,
  summariseRisk,
} from "@tailfolio/core-plugin";
import { deriveSeed, locationScale, normal } from "@tailfolio/core-stats";
import type { PortfolioResult, WindowResult } from "@tailfolio/report";
import type { Command } from "commander";
import { FILES_HELP, loadWindow, readOptionsOf, resolveRiskFree, riskFreeOption, windowOption } from "./flags/data.js";
import { loadRegistry, pluginOption } from "./flags/plugins.js";
import { number, once } from "./flags/values.js";
import { type OutputFlags, jsonOption, outOption } from "./output.js";

export interface WindowFlags extends OutputFlags {
  readonly estimator: string;
  readonly alpha: number;
  readonly seed: number;
  readonly riskFree?: number | string;
  readonly plugin?: readonly string[];
}

export function addWindowFlags(command: Command): Command {
  return command
    .argument("<file...>", FILES_HELP)
    .requiredOption(
      "-e, --estimator <model>",
      'The estimator, such as sample or dcc:innovations=t; see "tailfolio list"',
      once,
    )
    .addOption(windowOption())
    .option("--alpha <p>", "The tail probability of the VaR and shortfall shown", number, 0.05)
    .addOption(riskFreeOption())
    .option("--seed <n>", settingsSchema.shape.seed.description ?? "", number, 1)
    .addOption(pluginOption())
    .addOption(outOption())
    .addOption(jsonOption());
}

export function describeWindow({ dates, periodsPerYear }: Returns, notes: readonly string[]): WindowResult {
  return {
    format: RESULT_FORMAT,
    notes: [...new Set(notes)],
    from: dates[0],
    asOf: dates[dates.length - 1],
    observations: dates.length,
    periodsPerYear,
  };
}

export interface FittedWindow extends Awaited<ReturnType<typeof loadWindow>> {
  readonly flags: WindowFlags;
  readonly estimator: Estimator & Defined;
  readonly fit: Fit;
  readonly forecast: Forecast;
  readonly context: Context;
  /** Over the forecast's horizon. */
  readonly riskFree: number;
}

export async function openRegistry({ alpha, seed, plugin }: WindowFlags): Promise<Registry> {
  checkAlpha(alpha);
  if (!Number.isSafeInteger(seed)) throw new InputError(`The seed must be a whole number, not ${seed}.`);
  return loadRegistry(plugin);
}

export async function fitWindow(files: string[], command: Command, registry: Registry): Promise<FittedWindow> {
  const flags = command.opts<WindowFlags>();
  const estimator = registry.create("estimators", flags.estimator);
  const loaded = await loadWindow(files, command);
  const { returns, notes } = loaded;
  const interest = await resolveRiskFree(flags.riskFree, returns, readOptionsOf(command));
  notes.push(...interest.notes);
  // The seed that a backtest would use on this date.
  const context = {
    seed: deriveSeed(flags.seed, returns.dates[returns.dates.length - 1]),
    note: (message: string) => void notes.push(message),
  };
  const fit = fitEstimator(estimator, returns, context);
  const forecast = blaming(estimator, () => fit.forecast());
  return {
    ...loaded,
    flags,
    estimator,
    fit,
    forecast,
    context,
    riskFree: riskFreeOver(returns, interest.riskFree, forecast.horizon),
  };
}

/** By name, for every asset of the data, also those that the window left out. */
export function byAsset({ all, returns }: FittedWindow, values: ArrayLike<number>): Record<string, number> {
  const own = new Map(returns.assets.map((asset, j) => [asset, values[j]]));
  return Object.fromEntries(all.returns.assets.map((asset) => [asset, own.get(asset) ?? 0]));
}

/** The risk of some weights together with the cash that they leave. */
export function riskOf(fitted: FittedWindow, forecast: Forecast, weights: Vector, interest: number): RiskSummary {
  const { estimator, flags } = fitted;
  const allCash = weights.every((weight) => weight === 0);
  return blaming(estimator, () =>
    summariseRisk(allCash ? normal(interest, 0) : locationScale(forecast.portfolio(weights), interest, 1), flags.alpha),
  );
}

export function describePortfolio(
  fitted: FittedWindow,
  forecast: Forecast,
  weights: Vector,
  cash: number,
): PortfolioResult {
  const { flags, estimator, returns, notes } = fitted;
  // First, since a forecast may add notes as it is used.
  const risk = riskOf(fitted, forecast, weights, cash * fitted.riskFree);
  return {
    ...describeWindow(returns, notes),
    estimator: formatSpec(estimator.origin.spec),
    seed: flags.seed,
    horizon: forecast.horizon,
    alpha: flags.alpha,
    weights: byAsset(fitted, weights),
    cash,
    forecast: risk,
  };
}
