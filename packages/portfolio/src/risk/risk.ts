import { type Coverage, inSampleCoverage } from "@tailfolio/backtest";
import type { Forecast, Returns, Vector } from "@tailfolio/core-plugin";
import { type RiskResultWith, blaming, squareRootOfTime } from "@tailfolio/core-plugin/engine";
import { locationScale } from "@tailfolio/core-stats";
import { riskContributions } from "@tailfolio/optimizers";
import { ACCOUNT_KEYS } from "../account.js";
import { registryFor } from "../models.js";
import {
  type ByAsset,
  type Data,
  FORECASTING_KEYS,
  type ForecastingOptions,
  refuseUnknownOptions,
} from "../options.js";
import { type Stress, checkStress, runStress } from "../stress/stress.js";
import { asJson, byAsset, describePortfolio, riskOf } from "../window/describe.js";
import { type FittedWindow, fitWindow } from "../window/fitted-window.js";
import { forecastOf } from "../window/forecast.js";
import { tableOf } from "../window/table.js";
import { Fan, distributionOf } from "./outlook.js";
import { type PositionOptions, type Positions, commonHistory, layOut, positionsOf } from "./positions.js";
import { changesIfSold } from "./sales.js";

/** The forecast for one portfolio, as `risk --json` prints it. */
export type RiskResult = RiskResultWith<Coverage>;

/** The options that can change without a new fit. */
export interface AssessmentOptions extends PositionOptions {
  /** Past periods to replay on today's weights, and shocks, in the order in which to report them. */
  readonly stress?: Stress | readonly Stress[];
  /** Simple returns of some assets; the others follow. These come after `stress`. */
  readonly shock?: ByAsset | readonly ByAsset[];
  /** Test the in-sample VaR on the last so many periods. */
  readonly last?: number;
  /** Add what the report draws: the distribution, a fan by horizon, the VaR's past record and, without `stress`, the crises. */
  readonly detail?: boolean;
}

export interface RiskOptions extends ForecastingOptions, AssessmentOptions {
  /** Gives more rows than the data has, for a stress outside them. */
  readonly history?: () => Promise<Data>;
}

const KEYS = [...FORECASTING_KEYS, ...ACCOUNT_KEYS, "weights", "value", "stress", "shock", "last", "detail", "history"];
const USUAL_PATHS = 100_000;

/**
 * The risk of one portfolio over the coming periods: VaR and expected shortfall, each position's part in them, and
 * stress results. Returns are decimals, not annualised; `money` is in the prices' currency; losses are positive.
 * @param data Prices or returns, oldest first.
 * @throws InputError if a holding is not among the assets, or the data, a name or an option is bad.
 * @example
 * ```ts
 * import { simulatedMarket } from "@tailfolio/data";
 * import { risk } from "@tailfolio/portfolio";
 * import { ccc } from "@tailfolio/volatility";
 *
 * const returns = simulatedMarket();
 * const [first, second] = returns.assets;
 * const weights = { [first]: 0.6, [second]: 0.4 };
 * const { money } = await risk(returns, { estimator: ccc(), weights, value: 250_000, horizon: 10 });
 * console.log(money?.expectedShortfall);
 * ```
 */
export async function risk(data: Data, options: RiskOptions = {}): Promise<RiskResult> {
  refuseUnknownOptions("risk", options, KEYS);
  const registry = registryFor(options.plugins, options.estimator);
  const table = tableOf(data, options);
  const positions = positionsOf(options, table);
  const stresses = stressesOf(options, table.returns);
  const notes = [...table.notes];
  const isOpen = options.window === undefined && options.resume === undefined;
  const window = isOpen ? commonHistory(positions, table.returns, (note) => notes.push(note)) : options.window;
  const fitted = await fitWindow({ ...table, notes }, { ...options, window }, registry);
  const history = async (): Promise<Returns> =>
    tableOf((await options.history?.()) ?? data, { ...options, from: undefined, to: undefined, side: undefined })
      .returns;
  return assess(fitted, positions, options, stresses, history);
}

function stressesOf({ stress = [], shock = [], detail }: AssessmentOptions, returns: Returns): readonly Stress[] {
  const stresses = [...[stress].flat(), ...[shock].flat().map((moves) => ({ shock: moves }))];
  for (const each of stresses) checkStress(each, returns);
  return detail && stresses.length === 0 ? ["crises", "worst"] : stresses;
}

async function assess(
  fitted: FittedWindow,
  positions: Positions,
  options: RiskOptions,
  stresses: readonly Stress[],
  history: () => Promise<Returns>,
): Promise<RiskResult> {
  const { estimator, fit, returns, context, alpha } = fitted;
  const { horizon, paths, last, detail } = options;
  const { value, holdings } = positions;
  const { weights, cash } = layOut(positions, fitted);
  const month = Math.max(Math.round(returns.periodsPerYear / 12), 12);
  const fan = detail
    ? new Fan(fitted, weights, cash, horizon !== undefined && horizon > 1 ? horizon : month)
    : undefined;
  const forecast = forecastOf(fitted, { horizon, paths, usualPaths: USUAL_PATHS, watch: fan?.watch });
  if (value !== undefined && returns.kind === "log" && forecast.horizon === 1)
    context.note(
      "The forecast is of a log return, which overstates large losses of money. For money, use --returns simple.",
    );

  const stress = stresses.length > 0 ? await runStress(stresses, { fitted, forecast, weights, history }) : undefined;
  const next = forecast.horizon > 1 ? blaming(estimator, () => forecast.onePeriod?.()) : undefined;
  const interest = cash * fitted.interest(forecast.horizon);
  const figures = {
    contributions: contributionsOf(fitted, forecast, weights),
    ifSold: positions.weights || detail ? changesIfSold(fitted, forecast, weights) : undefined,
    stress: stress?.map((each) => ({ ...each, money: value && value * each.return })),
    squareRootOfTime:
      next && squareRootOfTime(riskOf(fitted, next, weights, interest / forecast.horizon), forecast.horizon),
    coverage:
      last === undefined
        ? undefined
        : inSampleCoverage({ estimator, fit, returns, weights, alpha, periods: last, context }),
    distribution: detail
      ? blaming(estimator, () => distributionOf(locationScale(forecast.portfolio(weights), interest, 1), alpha))
      : undefined,
    fan: fan?.describe(),
    fit: blaming(estimator, () => fit.summary?.()),
  };
  const described = describePortfolio(fitted, forecast, weights, cash);
  const { mean, volatility, valueAtRisk, expectedShortfall } = described.forecast;
  const money =
    value === undefined
      ? undefined
      : {
          mean: value * mean,
          volatility: volatility && value * volatility,
          valueAtRisk: value * valueAtRisk,
          expectedShortfall: value * expectedShortfall,
        };
  return asJson({ ...described, command: "risk", value, money, holdings, ...figures });
}

function contributionsOf(fitted: FittedWindow, forecast: Forecast, weights: Vector): RiskResult["contributions"] {
  const { variance } = blaming(fitted.estimator, () => riskContributions(forecast, weights));
  return { variance: variance && byAsset(fitted, variance) };
}
