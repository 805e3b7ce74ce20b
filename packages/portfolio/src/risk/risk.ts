import { InputError, type Returns, lazy, suggest } from "@tailfolio/core-plugin";
import { relevanceOf } from "@tailfolio/core-plugin/engine";
import type { LoadedReturns } from "@tailfolio/data";
import { isLinear, usualScenarios } from "../book/book-forecast.js";
import type { ValuedBook } from "../book/book.js";
import { continuousRate } from "../book/rate.js";
import { registryFor } from "../models.js";
import { BESIDE_A_FIT, type Data, type Only } from "../options.js";
import { type Watching, stepCounter } from "../progress.js";
import { checkOptions } from "../request/check.js";
import { type Options, listed, pick } from "../request/option.js";
import { READING } from "../request/parts.js";
import { QUESTIONS, RISK_MODEL, RISK_PORTFOLIO } from "../request/questions.js";
import { checkStress } from "../stress/stress.js";
import { type ForecastingOptions, fitWindow } from "../window/fitted-window.js";
import { forecastOf } from "../window/forecast.js";
import { tableOf, withoutSide } from "../window/table.js";
import { type Held, heldIn } from "../window/young.js";
import { type Outlook, type Question, type RiskResult, assess } from "./assess.js";
import { DETAILS } from "./details.js";
import { fanOf } from "./fan.js";
import { type Positions, positionsOf } from "./positions.js";

/** The options that can change without a new fit. */
export interface PortfolioOptions extends Options<typeof RISK_PORTFOLIO>, Watching {}

export interface RiskModelOptions extends ForecastingOptions {
  /** Gives more rows than the data has, for a stress outside them. */
  readonly history?: (() => Promise<Data>) | undefined;
}

export interface RiskOptions extends RiskModelOptions, PortfolioOptions {}

/** The result for some options: it has `value` and `money` where they say what the portfolio is worth. */
export type RiskResultFor<Given> = Given extends { readonly holdings: object } | { readonly value: number }
  ? RiskResult & { readonly [Key in "value" | "money"]: NonNullable<RiskResult[Key]> }
  : RiskResult;

const BESIDE = [...BESIDE_A_FIT, "history"];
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
export function risk<Given extends RiskOptions>(
  data: Data,
  options: Given & Only<RiskOptions, Given>,
): Promise<RiskResultFor<Given>>;
export function risk(data: Data, options?: RiskOptions): Promise<RiskResult>;
export async function risk(data: Data, options: RiskOptions = {}): Promise<RiskResult> {
  checkOptions("risk", QUESTIONS.risk, options, BESIDE);
  const model = Object.entries(options).filter(([key]) => !Object.hasOwn(RISK_PORTFOLIO, key));
  return riskModel(data, Object.fromEntries(model))(pick(RISK_PORTFOLIO, options));
}

/**
 * `risk` for many portfolios: the estimator is fitted, and the paths are simulated, at the first call alone.
 * One that pools its assets, as `auto` does, is fitted again when other assets are held.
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
  const doubts = checkOptions("riskModel", { ...RISK_MODEL, ...READING }, options, BESIDE);
  const registry = registryFor(options.plugins, options.estimator);
  const table = tableOf(data, options, doubts);
  const history = lazy(async (): Promise<LoadedReturns> => {
    const unselected = { ...withoutSide(options), from: undefined, to: undefined };
    return tableOf((await options.history?.()) ?? data, unselected);
  });
  const outlookOver = async (
    own: LoadedReturns,
    held: Held,
    { weights, book }: Positions,
    step: () => Promise<void>,
  ): Promise<Outlook> => {
    const fitted = await fitWindow(own, options, registry, held, weights);
    await step();
    const { horizon, paths } = options;
    // A book that is revalued needs scenarios even for one period, and a column of them for each position.
    const isRevalued = book !== undefined && !isLinear(book.positions);
    const usualPaths = isRevalued ? usualScenarios(book, USUAL_PATHS) : USUAL_PATHS;
    const forecast = forecastOf(fitted, {
      horizon,
      paths: isRevalued && (horizon ?? 1) === 1 ? undefined : paths,
      usualPaths,
    });
    return { fitted, forecast, paths, fan: lazy(() => fanOf(fitted, forecast)), history };
  };
  let kept: { readonly key: string; readonly focus: string; readonly outlook: Outlook } | undefined;
  return async (portfolio = {}) => {
    checkOptions("a portfolio", RISK_PORTFOLIO, portfolio, ["signal", "onProgress"]);
    const step = stepCounter({ ...options, ...portfolio }, 3);
    await step();
    const rate = portfolio.holdings === undefined ? 0 : await continuousRate(options.riskFree, table.returns);
    const positions = positionsOf({ ...portfolio, rate, window: options.window }, table, registry);
    const own = positions.book?.table ?? table;
    const question = { ...questionOf(portfolio, own.returns, positions.book), positions };
    const held = heldIn(
      own.returns,
      positions.factors ?? [...(positions.weights ?? [])].flatMap(([asset, weight]) => (weight === 0 ? [] : asset)),
      true,
    );
    // A book may add factors and convert assets, and a young holding changes the window.
    const added = own.returns.assets.slice(table.returns.assets.length);
    const contents = added.length > 0 && own.returns.values.data.reduce((total, value) => total + (value || 0), 0);
    const { book } = positions;
    const scenarios = book !== undefined && !isLinear(book.positions) && usualScenarios(book, USUAL_PATHS);
    const key = JSON.stringify([added, contents, scenarios, own.quotedIn, held]);
    const weights = Float64Array.from(own.returns.assets, (asset) => positions.weights?.get(asset) ?? 0);
    const focus = String(relevanceOf(weights));
    if (kept?.key === key && (kept.focus === focus || !kept.outlook.fitted.estimator.poolsAssets)) await step();
    else kept = { key, focus, outlook: await outlookOver(own, held, positions, step) };
    const { outlook } = kept;
    await step();
    const result = await assess(outlook, question);
    await step();
    return result;
  };
}

function questionOf(
  { stress = [], shock = [], detail = false, last }: PortfolioOptions,
  returns: Returns,
  book: ValuedBook | undefined,
): Omit<Question, "positions"> {
  const details = detail === true ? DETAILS : detail || [];
  const unknown = details.find((name) => !DETAILS.includes(name));
  if (unknown !== undefined) throw new InputError(`There is no detail "${unknown}". ${suggest(unknown, DETAILS)}`);
  const stresses = [...listed(stress), ...listed(shock).map((moves) => ({ shock: moves }))];
  for (const each of stresses) checkStress(each, returns, book);
  return {
    stresses: details.includes("crises") && stresses.length === 0 ? ["crises", "worst"] : stresses,
    details,
    last,
  };
}
