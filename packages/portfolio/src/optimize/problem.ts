// From the options of `optimize` to the choice that is to be made.
import { costModels } from "@tailfolio/backtest";
import type { Finding } from "@tailfolio/core-plugin";
import {
  type Choice,
  checkLimits,
  modelFindings,
  plainLimits,
  resolveLimits,
  resolveModel,
} from "@tailfolio/core-plugin/engine";
import { deriveSeed } from "@tailfolio/core-stats";
import { type NamedBenchmark, benchmarkFor, withIndex } from "../benchmark.js";
import { valueBook } from "../book/value-book.js";
import { registryFor } from "../models.js";
import type { Data } from "../options.js";
import { type Options, listed } from "../request/option.js";
import type { OPTIMIZE } from "../request/questions.js";
import { type FittedWindow, type ForecastingOptions, fitWindow } from "../window/fitted-window.js";
import { forecastOf } from "../window/forecast.js";
import { heldIn } from "../window/young.js";
import { type Trading, tradingOf } from "./trading.js";

export interface OptimizeOptions extends ForecastingOptions, Options<typeof OPTIMIZE> {
  readonly objective: NonNullable<Options<typeof OPTIMIZE>["objective"]>;
}

export interface Problem {
  readonly options: OptimizeOptions;
  readonly fitted: FittedWindow;
  readonly choice: Choice;
  readonly benchmark?: NamedBenchmark;
  readonly trading: Trading;
}

/** Refuses all that it can before the fit, which may be long. */
export async function problemOf(data: Data, options: OptimizeOptions, doubts: readonly Finding[]): Promise<Problem> {
  const { limits = {}, horizon, paths } = options;
  const named = [options.objective, options.solver, options.expectedReturns, ...listed(options.costModels)];
  const plugins = [...(options.plugins ?? []), ...(options.costModels ? [costModels] : [])];
  const registry = registryFor([...new Set(plugins)], options.estimator, ...named, ...plainLimits(limits).parts);
  const objective = resolveModel(registry, "objectives", options.objective);
  const solver = options.solver === undefined ? undefined : resolveModel(registry, "solvers", options.solver);
  const expectedReturns =
    options.expectedReturns === undefined ? undefined : resolveModel(registry, "meanModels", options.expectedReturns);
  const { table: read, index } = withIndex(data, options, doubts);
  const book =
    options.holdings !== undefined || options.cash !== undefined ? valueBook(options, read, registry) : undefined;
  const table = book?.converted ?? read;
  checkLimits(limits, table.returns.assets, registry);
  const resolved = resolveLimits(limits, registry);
  const findings = modelFindings({}, objective, solver, expectedReturns, ...plainLimits(resolved).parts);
  findings.push(...(book?.findings ?? []));
  const trading = tradingOf(options, table, book, registry, findings);
  const shares = new Set(book?.positions.flatMap(({ type, name }) => (type === "share" ? name : [])));

  const fitted = await fitWindow(table, options, registry, heldIn(table.returns, [...shares], false));
  const { returns, estimator } = fitted;
  fitted.findings.push(...findings);
  const forecast = forecastOf(fitted, { horizon, paths });
  const window = (): typeof returns => returns;
  const context = {
    holdings: trading.weightsOn(returns.assets),
    note: fitted.context.note,
    universe: table.returns.assets,
    seed: deriveSeed(fitted.context.seed, "decision"),
    periodsPerYear: returns.periodsPerYear,
    riskFree: fitted.interest(forecast.horizon),
    window,
  };
  const asked = index ?? options.benchmark;
  const benchmark = asked === undefined ? undefined : benchmarkFor(asked, table.returns, returns);
  const choice = {
    ...{ objective, solver, expectedReturns, estimator, registry, forecast, context, window },
    fit: fitted.fit,
    limits: resolved,
    benchmark: benchmark?.given,
    costs: trading.costsOn(returns.assets, forecast.horizon),
  };
  return { options, fitted, choice, benchmark, trading };
}
