import {
  InputError,
  type Limits,
  type MeanModel,
  type Objective,
  type Solver,
  type SpecLike,
  type z,
} from "@tailfolio/core-plugin";
import {
  type OptimizeResult,
  blaming,
  checkLimits,
  choosePortfolio,
  plainLimits,
  resolveLimits,
  doubtUnit,
  limitsSchema,
  optionNotes,
  resolveModel,
  unitNotes,
} from "@tailfolio/core-plugin/engine";
import { deriveSeed } from "@tailfolio/core-stats";
import { accountWeights, efficientFrontier, riskContributions, wholeShareTrades } from "@tailfolio/optimizers";
import { ACCOUNT_KEYS, type AccountOptions, accountOf } from "./account.js";
import { modelName, registryFor } from "./models.js";
import { type Data, FORECASTING_KEYS, type ForecastingOptions, refuseUnknownOptions } from "./options.js";
import { asJson, byAsset, describePortfolio, riskOf } from "./window/describe.js";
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
  const all = tableOf(data, options);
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
  };
  const request = { objective, solver, registry, limits: resolved, context };
  const chosen = await choosePortfolio({
    ...request,
    expectedReturns,
    estimator: fitted.estimator,
    forecast: modelled,
    window: () => returns,
  });
  const { forecast, weights, cloud } = chosen;
  const contributions = blaming(fitted.estimator, () => riskContributions(forecast, weights));
  const points = typeof options.frontier === "number" ? options.frontier : undefined;
  const frontier = options.frontier ? await efficientFrontier({ ...request, forecast }, points) : undefined;
  const named = byAsset(fitted, weights);
  const trades =
    account &&
    wholeShareTrades(
      account,
      Float64Array.from(account.assets, (asset) => named[asset]),
      options.cost ?? limits.tradingCost,
    );
  notes.push(...(trades?.notes ?? []));
  if (chosen.breaches) notes.push(`Still outside the limits: ${chosen.breaches.join("; ")}.`);
  if (account && options.prices === undefined)
    notes.push("The trades use the data's last prices. If those are adjusted or old, give --prices.");
  return asJson({
    ...describePortfolio(fitted, forecast, weights, chosen.cash),
    command: "optimize",
    objective: modelName(registry, objective),
    solver: chosen.solver,
    expectedReturns: expectedReturns && modelName(registry, expectedReturns),
    limits: plain,
    status: chosen.status,
    breaches: chosen.breaches,
    measure: chosen.measure,
    holdingsSearch: chosen.holdingsSearch,
    contributions: Object.fromEntries(
      Object.entries(contributions).map(([moment, shares]) => [moment, byAsset(fitted, shares)]),
    ),
    frontier: frontier?.map((point) => ({
      weights: byAsset(fitted, point),
      forecast: riskOf(fitted, forecast, point, 0),
    })),
    cloud: cloud && { means: Array.from(cloud.means), shortfalls: Array.from(cloud.shortfalls) },
    trades: trades && { orders: trades.orders, cost: trades.cost, cashLeft: trades.cashLeft },
  });
}

function tradesAreWanted(options: OptimizeOptions): boolean {
  if (options.holdings !== undefined || options.cash !== undefined) return true;
  const idle = (["prices", "cost"] as const).find((key) => options[key] !== undefined);
  if (!idle) return false;
  const hint = idle === "cost" ? " For costs inside the objective, use --trading-cost." : "";
  throw new InputError(`--${idle} applies to the trades, so give --holdings or --cash too.${hint}`);
}
