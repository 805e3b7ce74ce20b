import { InputError, type Returns, lazy, suggest } from "@tailfolio/core-plugin";
import { ACCOUNT_KEYS } from "../account.js";
import { registryFor } from "../models.js";
import {
  type ByAsset,
  type Data,
  FORECASTING_KEYS,
  type ForecastingOptions,
  refuseUnknownOptions,
} from "../options.js";
import { type Stress, checkStress } from "../stress/stress.js";
import { fitWindow } from "../window/fitted-window.js";
import { forecastOf } from "../window/forecast.js";
import { tableOf } from "../window/table.js";
import { DETAILS, type Detail, type Outlook, type Question, type RiskResult, assess } from "./assess.js";
import { fanOf } from "./fan.js";
import { type PositionOptions, commonHistory, positionsOf } from "./positions.js";

/** The options that can change without a new fit. */
export interface PortfolioOptions extends PositionOptions {
  /** Past periods to replay on today's weights, and shocks, in the order in which to report them. */
  readonly stress?: Stress | readonly Stress[];
  /** Simple returns of some assets; the others follow. These come after `stress`. */
  readonly shock?: ByAsset | readonly ByAsset[];
  /** Test the in-sample VaR on the last so many periods. */
  readonly last?: number;
  /** Add what the report draws: the distribution, a fan by horizon, the VaR's past record and, without `stress`, the crises. */
  readonly detail?: boolean | readonly Detail[];
}

export interface RiskModelOptions extends ForecastingOptions {
  /** Gives more rows than the data has, for a stress outside them. */
  readonly history?: () => Promise<Data>;
}

export interface RiskOptions extends RiskModelOptions, PortfolioOptions {}

const MODEL_KEYS = [...FORECASTING_KEYS, "history"];
const PORTFOLIO_KEYS = [...ACCOUNT_KEYS, "weights", "value", "stress", "shock", "last", "detail"];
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
  refuseUnknownOptions("risk", options, [...MODEL_KEYS, ...PORTFOLIO_KEYS]);
  const part = (isOfPortfolio: boolean): RiskOptions =>
    Object.fromEntries(Object.entries(options).filter(([key]) => PORTFOLIO_KEYS.includes(key) === isOfPortfolio));
  return riskModel(data, part(false))(part(true));
}

/**
 * `risk` for many portfolios: the estimator is fitted, and the paths are simulated, at the first call alone.
 * Each answer is the one that `risk` gives for the same options.
 * @throws InputError as `risk` does.
 * @example
 * ```ts
 * import { simulatedMarket } from "@tailfolio/data";
 * import { riskModel } from "@tailfolio/portfolio";
 * import { ccc } from "@tailfolio/volatility";
 *
 * const returns = simulatedMarket();
 * const riskOf = riskModel(returns, { estimator: ccc(), window: 500 });
 * for (const asset of returns.assets) console.log(asset, (await riskOf({ weights: { [asset]: 1 } })).forecast.valueAtRisk);
 * ```
 */
export function riskModel(
  data: Data,
  options: RiskModelOptions = {},
): (portfolio?: PortfolioOptions) => Promise<RiskResult> {
  refuseUnknownOptions("riskModel", options, MODEL_KEYS);
  const registry = registryFor(options.plugins, options.estimator);
  const table = tableOf(data, options);
  const history = lazy(async (): Promise<Returns> => {
    const unselected = { ...options, from: undefined, to: undefined, side: undefined, sideLevels: undefined };
    return tableOf((await options.history?.()) ?? data, unselected).returns;
  });
  const outlookOver = async (window: number | undefined, notes: readonly string[]): Promise<Outlook> => {
    const fitted = await fitWindow({ ...table, notes: [...table.notes, ...notes] }, { ...options, window }, registry);
    const forecast = forecastOf(fitted, { horizon: options.horizon, paths: options.paths, usualPaths: USUAL_PATHS });
    return { fitted, forecast, fan: lazy(() => fanOf(fitted, forecast)), history };
  };
  let kept: { readonly key: string; readonly outlook: Promise<Outlook> } | undefined;
  return async (portfolio = {}) => {
    const unknown = Object.keys(portfolio).find((key) => !PORTFOLIO_KEYS.includes(key));
    if (unknown !== undefined)
      throw new InputError(`There is no option "${unknown}" for a portfolio. ${suggest(unknown, PORTFOLIO_KEYS)}`);
    const question = { ...questionOf(portfolio, table.returns), positions: positionsOf(portfolio, table) };
    const notes: string[] = [];
    const isOpen = options.window === undefined && options.resume === undefined;
    const window = isOpen
      ? commonHistory(question.positions, table.returns, (note) => notes.push(note))
      : options.window;
    const key = `${window} ${notes.join()}`;
    if (kept?.key !== key) kept = { key, outlook: outlookOver(window, notes) };
    return assess(await kept.outlook, question);
  };
}

function questionOf(
  { stress = [], shock = [], detail = false, last }: PortfolioOptions,
  returns: Returns,
): Omit<Question, "positions"> {
  const details = detail === true ? DETAILS : detail || [];
  const unknown = details.find((name) => !DETAILS.includes(name));
  if (unknown !== undefined) throw new InputError(`There is no detail "${unknown}". ${suggest(unknown, DETAILS)}`);
  const stresses = [...[stress].flat(), ...[shock].flat().map((moves) => ({ shock: moves }))];
  for (const each of stresses) checkStress(each, returns);
  return {
    stresses: details.includes("crises") && stresses.length === 0 ? ["crises", "worst"] : stresses,
    details,
    last,
  };
}
