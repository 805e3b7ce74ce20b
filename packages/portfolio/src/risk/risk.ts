import { type Finding, InputError, type Note, findingsIn, noteTo, said, suggest } from "@tailfolio/core-plugin";
import { plainLimits } from "@tailfolio/core-plugin/engine";
import { BENCHMARK, withIndex } from "../benchmark.js";
import { continuousRate } from "../book/rate.js";
import { type Plan, planRoutine } from "../desk/plan.js";
import { type GivenIndex, Routine } from "../desk/routine.js";
import { registryFor } from "../models.js";
import { BESIDE_A_FIT, type Data, type Only, type Stress } from "../options.js";
import { type Watching, stepCounter } from "../progress.js";
import { checkOptions } from "../request/check.js";
import { DRIFT, ROUTINE } from "../request/desk.js";
import { type Options, listed, pick } from "../request/option.js";
import { READING } from "../request/parts.js";
import { QUESTIONS, RISK_MODEL, RISK_PORTFOLIO } from "../request/questions.js";
import { checkStress } from "../stress/stress.js";
import { asJson } from "../window/describe.js";
import { tableOf, withoutSide } from "../window/table.js";
import { type Question, type RiskResult, assess } from "./assess.js";
import { DETAILS } from "./details.js";
import { Outlooks, type RiskModelOptions } from "./outlooks.js";
import { positionsOf } from "./positions.js";

export type { RiskModelOptions };

export const PORTFOLIO = { ...RISK_PORTFOLIO, ...ROUTINE };

/** The options that can change without a new fit. */
export interface PortfolioOptions extends Options<typeof PORTFOLIO>, Watching {}

export interface RiskOptions extends RiskModelOptions, PortfolioOptions {}

/** The result for some options: it has `value` and `money` where they say what the portfolio is worth. */
export type RiskResultFor<Given> = Given extends { readonly holdings: object } | { readonly value: number }
  ? RiskResult & { readonly [Key in "value" | "money"]: NonNullable<RiskResult[Key]> }
  : RiskResult;

const BESIDE = [...BESIDE_A_FIT, "history"];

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
  const model = Object.entries(options).filter(([key]) => !Object.hasOwn(PORTFOLIO, key));
  return riskModel(data, Object.fromEntries(model))(pick(PORTFOLIO, options));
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
  const warnings = checkOptions("riskModel", { ...RISK_MODEL, ...DRIFT, ...READING }, options, BESIDE);
  const registry = registryFor(options.plugins, options.estimator, options.expectedReturns);
  const table = tableOf(data, options, warnings);
  const outlooks = new Outlooks(data, table, options, registry);
  return async (portfolio = {}) => {
    const ownWarnings = checkOptions("a portfolio", PORTFOLIO, portfolio, ["signal", "onProgress"]);
    const isRoutine = Object.keys(pick(ROUTINE, portfolio)).length > 0;
    const step = stepCounter({ ...options, ...portfolio }, isRoutine ? 4 : 3);
    await step();
    const rate = portfolio.holdings === undefined ? 0 : await continuousRate(options.riskFree, table.returns);
    const request = { ...portfolio, rate, window: options.window };
    const all = registryFor(registry.plugins, ...plainLimits(portfolio.limits ?? {}).parts);
    const plan = planRoutine(request, positionsOf(request, table, registry), stressesOf(portfolio), table, all);
    const question = questionOf(portfolio, plan);
    const outlook = await outlooks.of(plan.positions, plan.factors, step);
    await step();
    const findings = [...ownWarnings];
    const fitted = { ...outlook.fitted, registry: all, context: { ...outlook.fitted.context, note: noteTo(findings) } };
    const routine = isRoutine
      ? new Routine(
          plan,
          fitted,
          outlook,
          indexIn(data, options, portfolio.benchmark, findingsIn(table), fitted.context.note),
        )
      : undefined;
    const result = await assess(outlook, { ...question, view: routine?.sharedView });
    await step();
    if (!routine) return result;
    const answers = await routine.answer((book) => outlooks.anew(book, outlook));
    await step();
    return { ...result, ...asJson(answers), ...said([...result.findings, ...plan.findings, ...findings]) };
  };
}

/** An index stays out of the table's side data, so that naming one cannot change the forecast. */
function indexIn(
  data: Data,
  options: RiskModelOptions,
  benchmark: PortfolioOptions["benchmark"],
  known: readonly Finding[],
  note: Note,
): GivenIndex | undefined {
  if (benchmark === undefined) return undefined;
  const { table, index } = withIndex(data, { ...withoutSide(options), benchmark });
  for (const each of findingsIn(table))
    if (!known.some(({ message }) => message === each.message)) note(each.message, each);
  return { option: index ?? benchmark, series: index && table.returns.side?.[BENCHMARK] };
}

const stressesOf = ({ stress, shock }: PortfolioOptions): Stress[] => [
  ...listed(stress),
  ...listed(shock).map((moves) => ({ shock: moves })),
];

function questionOf({ detail = false, last }: PortfolioOptions, { positions, stresses }: Plan): Question {
  const details = detail === true ? DETAILS : detail || [];
  const unknown = details.find((name) => !DETAILS.includes(name));
  if (unknown !== undefined) throw new InputError(`There is no detail "${unknown}". ${suggest(unknown, DETAILS)}`);
  for (const each of stresses) checkStress(each, positions.table.returns, positions.book);
  return {
    positions,
    stresses: details.includes("crises") && stresses.length === 0 ? ["crises", "worst"] : stresses,
    details,
    last,
  };
}
