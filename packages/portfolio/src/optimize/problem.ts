// From the options of `optimize` to the choice that is to be made.
import { checkSignal, costModels, signalAt, signalRecord, withDatedInputs } from "@tailfolio/backtest";
import { type Finding, InputError, noteTo } from "@tailfolio/core-plugin";
import {
  type PolicyChoice,
  type SignalRecord,
  checkLabelLimits,
  checkLimits,
  checkPolicy,
  modelFindings,
  plainLimits,
  resolveLimits,
  resolveModel,
} from "@tailfolio/core-plugin/engine";
import { deriveSeed } from "@tailfolio/core-stats";
import { type NamedBenchmark, benchmarkFor, withIndex } from "../benchmark.js";
import { type Data, isCash } from "../options.js";
import { registryFor } from "../models.js";
import { type Options, listed } from "../request/option.js";
import type { OPTIMIZE } from "../request/questions.js";
import { datedInputsOf, withPlanAsPolicy } from "../signals.js";
import { type FittedWindow, type ForecastingOptions, fitWindow } from "../window/fitted-window.js";
import { forecastOf } from "../window/forecast.js";
import { heldIn } from "../window/young.js";
import { accountIn } from "./sizing.js";
import { type Trading, tradingOf } from "./trading.js";

export interface OptimizeOptions extends ForecastingOptions, Options<typeof OPTIMIZE> {
  readonly objective: NonNullable<Options<typeof OPTIMIZE>["objective"]>;
}

/** For a policy that needs no objective. */
export interface PolicyOptions extends ForecastingOptions, Options<typeof OPTIMIZE> {
  readonly policy: NonNullable<Options<typeof OPTIMIZE>["policy"]>;
}

export interface Problem {
  readonly options: OptimizeOptions | PolicyOptions;
  readonly fitted: FittedWindow;
  readonly choice: PolicyChoice;
  readonly signalRecord?: SignalRecord;
  readonly benchmark?: NamedBenchmark;
  readonly trading: Trading;
}

/** Refuses all that it can before the fit, which may be long. */
export async function problemOf(data: Data, given: Problem["options"], warnings: readonly Finding[]): Promise<Problem> {
  const findings: Finding[] = [];
  const note = noteTo(findings);
  const options = withPlanAsPolicy(given, note);
  const { limits = {}, horizon, paths, labels } = options;
  const named = [
    options.objective,
    options.policy,
    options.solver,
    options.expectedReturns,
    ...listed(options.costModels),
  ];
  const plugins = [...(options.plugins ?? []), ...(options.costModels ? [costModels] : [])];
  const registry = registryFor([...new Set(plugins)], options.estimator, ...named, ...plainLimits(limits).parts);
  const objective =
    options.objective === undefined ? undefined : resolveModel(registry, "objectives", options.objective);
  const policy = options.policy === undefined ? undefined : resolveModel(registry, "policies", options.policy);
  checkPolicy(policy, objective);
  const solver = options.solver === undefined ? undefined : resolveModel(registry, "solvers", options.solver);
  const expectedReturns =
    options.expectedReturns === undefined ? undefined : resolveModel(registry, "meanModels", options.expectedReturns);
  const { table: read, index } = withIndex(data, options, warnings);
  const { book, table, sizing } = await accountIn(options, read, registry);
  const tied = sizing?.tied(limits) ?? limits;
  checkLimits(tied, table.returns.assets, registry);
  const resolved = resolveLimits(tied, registry);
  const hasMix = !index && options.benchmark !== undefined && !isCash(options.benchmark);
  checkLabelLimits(limits, labels, table.returns.assets, hasMix);
  const dated = withDatedInputs(table.returns, datedInputsOf(options, table.returns, note));
  checkSignal(dated, options.skill, [{ objective, policy, expectedReturns }], note);
  if (options.universe && options.resume)
    throw new InputError(
      "A saved fit has the assets that it was made with, so it cannot follow a universe. Fit again.",
      {
        code: "saved-fit",
        options: ["resume", "universe"],
      },
    );
  findings.push(...modelFindings({}, objective, policy, solver, expectedReturns, ...plainLimits(resolved).parts));
  findings.push(...(book?.findings ?? []));
  const trading = tradingOf(options, table, book, registry, findings, sizing?.unfunded);
  const shares = book?.positions.flatMap(({ type, name }) => (type === "share" ? name : []));
  const held = new Set(shares ?? Object.keys(options.weights ?? {}).filter((asset) => options.weights?.[asset]));
  // Under a universe every member is filled in, and what is held and is no member is sold.
  const young = options.universe ? undefined : heldIn(table.returns, [...held], false);
  const record = signalRecord(dated, note);

  const sized = await sizing?.fit(options, registry);
  const fitted =
    sized?.fitted ??
    (await fitWindow(options.universe ? { ...table, returns: dated } : table, options, registry, young));
  const { returns, estimator } = fitted;
  fitted.findings.push(...findings);
  const forecast = sized?.forecast ?? forecastOf(fitted, { horizon, paths });
  const window = (): typeof returns => returns;
  const context = {
    holdings: trading.weightsOn(returns.assets),
    note: fitted.context.note,
    universe: table.returns.assets,
    labels,
    seed: deriveSeed(fitted.context.seed, "decision"),
    periodsPerYear: returns.periodsPerYear,
    riskFree: fitted.interest(forecast.horizon),
    window,
  };
  const asked = index ?? options.benchmark;
  const benchmark = asked === undefined ? undefined : benchmarkFor(asked, table.returns, returns);
  const columns = new Map(dated.assets.map((asset, j) => [asset, j]));
  const choice = {
    ...{ objective, solver, expectedReturns, estimator, registry, forecast, context, window },
    fit: fitted.fit,
    policy,
    signal: signalAt(
      dated,
      dated.dates.length,
      returns.assets.map((asset) => columns.get(asset) as number),
      options.skill,
    ),
    limits: resolved,
    benchmark: benchmark?.given,
    costs: trading.costsOn(returns.assets, forecast.horizon),
  };
  return { options, fitted, choice, benchmark, trading, signalRecord: record };
}
