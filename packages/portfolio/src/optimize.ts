import {
  InputError,
  type Limits,
  type MeanModel,
  type Objective,
  type Solver,
  type SpecLike,
  type Vector,
  type z,
} from "@tailfolio/core-plugin";
import {
  type OptimizeResult,
  blaming,
  checkLimits,
  choosePortfolio,
  doubtUnit,
  limitsSchema,
  measureName,
  optionNotes,
  plainLimits,
  portfolioRisk,
  resolveLimits,
  resolveModel,
  unitNotes,
} from "@tailfolio/core-plugin/engine";
import { deriveSeed } from "@tailfolio/core-stats";
import {
  accountWeights,
  efficientFrontier,
  measureContributions,
  riskContributions,
  wholeShareTrades,
} from "@tailfolio/optimizers";
import { ACCOUNT_KEYS, type AccountOptions, accountOf } from "./account.js";
import { BENCHMARK, type BenchmarkOption, benchmarkFor, describeBenchmark, isMix } from "./benchmark.js";
import { describeFrontier } from "./frontier.js";
import { modelName, registryFor } from "./models.js";
import { type Data, FORECASTING_KEYS, type ForecastingOptions, refuseUnknownOptions } from "./options.js";
import { asJson, byAsset, describePortfolio } from "./window/describe.js";
import { fitWindow } from "./window/fitted-window.js";
import { forecastOf } from "./window/forecast.js";
import { tableOf } from "./window/table.js";

export interface OptimizeOptions extends ForecastingOptions, AccountOptions {
  /** An instance such as `minVariance()`, or a name such as `"max-sharpe"`. */
  readonly objective: Objective | SpecLike;
  /** Default: chosen from the problem. */
  readonly solver?: Solver | SpecLike;
  /** Replaces the estimator's expected returns. */
  readonly expectedReturns?: MeanModel | SpecLike;
  /** Default: long only and fully invested. */
  readonly limits?: Limits;
  /** Also trace the efficient frontier, with this many points. */
  readonly frontier?: boolean | number;
  /** Give the weights of this point of the frontier, counted from 1, in place of the objective's own. */
  readonly frontierPoint?: number;
  /** For tracking error, beta and active weights: an asset's name, a mix of the assets, or one series. Default: 1/N. */
  readonly benchmark?: BenchmarkOption;
  /** The cost of the trades from `holdings`, as a fraction of their amount. Default: `limits.tradingCost`. */
  readonly cost?: number;
}

const KEYS = [
  ...FORECASTING_KEYS,
  ...ACCOUNT_KEYS,
  "objective",
  "solver",
  "expectedReturns",
  "limits",
  "frontier",
  "frontierPoint",
  "benchmark",
  "cost",
];

/**
 * The weights to hold after the data's last date, by asset, with their forecast risk. With `holdings` or `cash` it
 * also gives the trades in whole shares. Weights and returns are decimals, and the forecast is not annualised.
 * @param data Prices or returns, oldest first.
 * @throws InputError if the data, a name or an option is bad.
 * @throws InfeasibleError if no portfolio meets the limits, or the objective has no optimum.
 * @example
 * ```ts
 * import { simulatedMarket } from "@tailfolio/data";
 * import { optimize } from "@tailfolio/portfolio";
 * import { dcc } from "@tailfolio/volatility";
 *
 * const limits = { maxWeight: 0.3 };
 * const { weights } = await optimize(simulatedMarket(), { estimator: dcc(), objective: "min-variance", limits });
 * console.log(weights);
 * ```
 */
export async function optimize(data: Data, options: OptimizeOptions): Promise<OptimizeResult> {
  refuseUnknownOptions("optimize", options, KEYS);
  if (options.objective === undefined) throw new InputError('optimize needs an objective, such as "min-variance".');
  const { limits = {} } = options;
  const registry = registryFor(
    options.plugins,
    options.estimator,
    options.objective,
    options.solver,
    options.expectedReturns,
    ...plainLimits(limits).parts,
  );
  const objective = resolveModel(registry, "objectives", options.objective);
  const solver = options.solver === undefined ? undefined : resolveModel(registry, "solvers", options.solver);
  const expectedReturns =
    options.expectedReturns === undefined ? undefined : resolveModel(registry, "meanModels", options.expectedReturns);
  const index = indexIn(data, options);
  const all = tableOf(data, index ? { ...options, side: { ...options.side, [BENCHMARK]: index } } : options);
  checkLimits(limits, all.returns.assets, registry);
  const resolved = resolveLimits(limits, registry);
  const { limits: plain } = plainLimits(limits, registry);
  const account = tradesAreWanted(options) ? accountOf(options, all) : undefined;
  const held = account && accountWeights(account);

  const fitted = await fitWindow(all, options, registry);
  const { returns, notes } = fitted;
  notes.push(
    ...optionNotes(objective, solver, expectedReturns, ...plainLimits(resolved).parts),
    ...unitNotes((limitsSchema as z.ZodObject).shape, plain),
    ...doubtUnit("cost", "cost", options.cost),
  );
  const modelled = forecastOf(fitted, { horizon: options.horizon, paths: options.paths });
  const context = {
    holdings: held && Float64Array.from(returns.assets, (asset) => held[account.assets.indexOf(asset)]),
    note: fitted.context.note,
    universe: all.returns.assets,
    seed: deriveSeed(fitted.context.seed, "decision"),
    periodsPerYear: returns.periodsPerYear,
    riskFree: fitted.interest(modelled.horizon),
    window: () => returns,
  };
  const benchmark =
    options.benchmark === undefined ? undefined : benchmarkFor(index ?? options.benchmark, all.returns, returns);
  const request = { objective, solver, registry, limits: resolved, context, benchmark: benchmark?.given };
  const chosen = await choosePortfolio({
    ...request,
    expectedReturns,
    estimator: fitted.estimator,
    forecast: modelled,
    window: () => returns,
  });
  const { forecast, cloud } = chosen;
  const points = typeof options.frontier === "number" ? options.frontier : undefined;
  const traced = options.frontier || options.frontierPoint !== undefined;
  const frontier = traced ? await efficientFrontier({ ...request, forecast }, points) : undefined;
  const leftOver = 1 - (limits.budget ?? 1);
  const picked = pointOf(frontier ?? [], options.frontierPoint);
  const { weights, cash } = picked ? { weights: picked, cash: leftOver } : chosen;
  const { measure } = objective;
  const measureOf =
    measure &&
    ((at: Vector, spare: number): number =>
      portfolioRisk(measure, forecast, { ...context, note: () => undefined }, spare * context.riskFree).at(at));
  const contributions = blaming(fitted.estimator, () => ({
    ...riskContributions(forecast, weights),
    ...(measure && !measure.isVolatility && { measure: measureContributions(forecast, weights, measure, context) }),
  }));
  const extras = {
    ...(frontier && describeFrontier(fitted, forecast, frontier, weights, leftOver, measureOf)),
    benchmark: benchmark && describeBenchmark(benchmark, forecast, weights, context),
    measure: measure && measureOf && { name: measureName(measure), value: measureOf(weights, cash) },
    ...(picked
      ? { frontierPoint: options.frontierPoint }
      : { breaches: chosen.breaches, holdingsSearch: chosen.holdingsSearch }),
  };
  const named = byAsset(fitted, weights);
  const trades =
    account &&
    wholeShareTrades(
      account,
      Float64Array.from(account.assets, (asset) => named[asset]),
      options.cost ?? limits.tradingCost,
    );
  notes.push(...(trades?.notes ?? []), ...overfittingNotes(weights, returns.dates.length));
  if (chosen.breaches && !picked) notes.push(`Still outside the limits: ${chosen.breaches.join("; ")}.`);
  if (account && options.prices === undefined)
    notes.push("The trades use the data's last prices. If those are adjusted or old, give --prices.");
  return asJson({
    ...describePortfolio(fitted, forecast, weights, cash),
    command: "optimize",
    objective: modelName(registry, objective),
    solver: chosen.solver,
    expectedReturns: expectedReturns && modelName(registry, expectedReturns),
    limits: plain,
    status: picked ? "ok" : chosen.status,
    contributions: Object.fromEntries(
      Object.entries(contributions).map(([risk, shares]) => [risk, shares && byAsset(fitted, shares)]),
    ),
    ...extras,
    cloud: cloud && { means: Array.from(cloud.means), shortfalls: Array.from(cloud.shortfalls) },
    trades: trades && { orders: trades.orders, cost: trades.cost, cashLeft: trades.cashLeft },
  });
}

/** The benchmark's own series, if it is one, or a column that `assets` leaves out. */
function indexIn(data: Data, options: OptimizeOptions): Data | undefined {
  const { benchmark, assets } = options;
  if (benchmark === undefined || isMix(benchmark)) return undefined;
  if (typeof benchmark !== "string") return benchmark;
  if (!assets || assets.includes(benchmark)) return undefined;
  return tableOf(data, { ...options, assets: [benchmark], side: undefined, sideLevels: undefined });
}

function pointOf(frontier: readonly Vector[], point: number | undefined): Vector | undefined {
  if (point === undefined || (Number.isInteger(point) && point >= 1 && point <= frontier.length))
    return frontier[(point ?? 0) - 1];
  throw new InputError(`The frontier has no point ${point}. Give a whole number from 1 to ${frontier.length}.`);
}

function tradesAreWanted(options: OptimizeOptions): boolean {
  if (options.holdings !== undefined || options.cash !== undefined) return true;
  const idle = (["prices", "cost"] as const).find((key) => options[key] !== undefined);
  if (!idle) return false;
  const hint = idle === "cost" ? " For costs inside the objective, use --trading-cost." : "";
  throw new InputError(`--${idle} applies to the trades, so give --holdings or --cash too.${hint}`);
}

/**
 * With n free weights chosen on T rows, the sample's least variance is about (1 - n/T)^2 of what follows. Long-only
 * optima hold few assets, and escape most of that.
 */
function overfittingNotes(weights: Vector, rows: number): string[] {
  const held = weights.filter((weight) => weight !== 0).length;
  if (4 * held < rows || !weights.some((weight) => weight < 0)) return [];
  return [
    `The optimiser chose ${held} long and short weights from ${rows} returns, so it has fitted their noise, and the forecast understates the risk. Take the risk from a backtest.`,
  ];
}
