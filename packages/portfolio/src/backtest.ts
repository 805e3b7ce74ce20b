import {
  type AnyStrategy,
  type AnyStudy,
  type Checkpoints,
  type Executor,
  type StudyResult,
  backtest as walkForward,
} from "@tailfolio/backtest";
import { type Finding, InputError, type Returns, findingsIn, noteTo, said } from "@tailfolio/core-plugin";
import { plainLimits } from "@tailfolio/core-plugin/engine";
import { BENCHMARK, withIndex } from "./benchmark.js";
import { mixOf } from "./book/as-weights.js";
import { registryFor } from "./models.js";
import { BESIDE, type CallOptions, type Data } from "./options.js";
import { checkOptions } from "./request/check.js";
import { type Options, listed } from "./request/option.js";
import { READING, SIDE } from "./request/parts.js";
import { type BACKTEST, QUESTIONS } from "./request/questions.js";
import { datedInputsOf, withPlanAsPolicy } from "./signals.js";

export interface BacktestOptions extends CallOptions, Options<typeof BACKTEST> {
  /** Where the work runs; this thread by default. `threads()` of `@tailfolio/backtest/node` uses every core. */
  readonly executor?: Executor | undefined;
  /** Keeps finished work, so that an interrupted study resumes. */
  readonly checkpoints?: Checkpoints | undefined;
}

/** The worst periods are those in which even the tangency portfolio chosen with hindsight did worst. */
const EVALUATION = { hindsight: { estimator: "sample", objective: "max-sharpe" } };
const MODEL_KEYS = ["estimator", "objective", "solver", "expectedReturns", "grid"] as const;

/**
 * Walks each strategy forward through the data, deciding each time from the past alone, and compares it with a
 * benchmark. Returns are decimals. A window that fails keeps its holdings, and is recorded as a fallback.
 * @param data Prices or returns, oldest first.
 * @throws InputError, before any fit, if the data, a name or an option is bad.
 * @example
 * ```ts
 * import { backtest } from "@tailfolio/portfolio";
 * import { ledoitWolf } from "@tailfolio/volatility";
 *
 * const returns = Array.from({ length: 600 }, () => [0.02, 0.04, 0.06].map((size) => size * (Math.random() - 0.5)));
 * const result = await backtest(returns, { estimator: ledoitWolf(), objective: "min-variance", window: 250, step: 21 });
 * console.log(result.strategies[0]?.metrics.volatility, result.comparison?.verdict);
 * ```
 */
export async function backtest(data: Data, options: BacktestOptions): Promise<StudyResult> {
  const { returns, study } = await studyOf(data, options);
  if (study.strategies?.length === 0)
    throw new InputError('A backtest needs an objective, such as "min-variance", or weights to hold.', {
      options: ["objective", "weights"],
    });
  return walkForward(returns, study);
}

/** The data and the options as the runner of `@tailfolio/backtest` takes them. */
export async function studyOf(data: Data, given: BacktestOptions): Promise<{ returns: Returns; study: AnyStudy }> {
  checkOptions("backtest", QUESTIONS.backtest, given, [...BESIDE, "executor", "checkpoints"]);
  const findings: Finding[] = [];
  const { holdings, ...others } = withPlanAsPolicy(given, noteTo(findings));
  if (holdings !== undefined && others.weights !== undefined)
    throw new InputError("Give the mix as holdings or as weights, not both.", { options: ["holdings", "weights"] });
  const { table: read, index } = withIndex(data, others);
  const { table = read, weights = others.weights } =
    holdings === undefined ? {} : mixOf(holdings, read, noteTo(findings));
  const options = { ...others, ...(weights && { weights }) };
  const { [BENCHMARK]: series, ...side } = table.returns.side ?? {};
  const returns = index ? { ...table.returns, side } : table.returns;
  const costModels = listed(options.costModels);
  if (options.volumes !== undefined && options.portfolioSize === undefined && costModels.length === 0)
    throw new InputError("Volumes have no effect without a size to trade. Give one, in their currency.", {
      options: ["portfolioSize"],
    });
  const strategies = strategiesOf(options);
  const registry = registryFor(
    options.plugins,
    ...strategies.flatMap((strategy) => Object.values(strategy ?? {})),
    ...[options, ...strategies].flatMap((each) => plainLimits(each?.limits ?? {}).parts),
  );
  const interest = typeof options.riskFree === "function" ? await options.riskFree(returns) : undefined;
  const canLookBack = registry.definitions("estimators").some(({ name }) => name === EVALUATION.hindsight.estimator);
  const isUsedUp = (key: string): boolean =>
    [...MODEL_KEYS, "policy", "weights", "mixes", "volumes"].includes(key) ||
    Object.hasOwn(READING, key) ||
    Object.hasOwn(SIDE, key);
  const study = {
    ...Object.fromEntries(Object.entries(options).filter(([key]) => !isUsedUp(key))),
    ...datedInputsOf(options, returns, noteTo(findings)),
    ...{ strategies, costModels, plugins: registry.plugins },
    benchmark: index ? series : options.benchmark,
    riskFree: interest?.rates ?? options.riskFree,
    evaluation: options.evaluation === true && canLookBack ? EVALUATION : options.evaluation,
    ...said([...findingsIn(table), ...findingsIn(interest ?? {}), ...findings]),
  };
  return { returns, study: study as AnyStudy };
}

/** Every combination of the models. Without an objective, the estimators forecast the VaR of the weights. */
function strategiesOf(options: BacktestOptions): readonly AnyStrategy[] {
  const { weights, grid, strategies, policy } = options;
  const mixes = Object.entries(options.mixes ?? {}).map(([name, mix]) => ({ name, weights: mix }));
  const held: AnyStrategy[] = [...(weights ? [{ weights }] : []), ...mixes];
  const given = MODEL_KEYS.filter((key) => options[key] !== undefined);
  if (given.length === 0 && (strategies || !policy))
    return [...held, ...listed(strategies).map((each) => (policy && each?.objective ? { policy, ...each } : each))];
  if (strategies)
    throw new InputError("The study lists its own strategies, so name no other models beside them.", {
      options: given,
    });
  const each = <Model>(models: Model | readonly Model[] | undefined): readonly (Model | undefined)[] =>
    models === undefined ? [undefined] : listed(models);
  if (options.objective === undefined && !policy) {
    const estimators = given.every((key) => key === "estimator" || key === "grid") ? listed(options.estimator) : [];
    const nameOf = (name: string | undefined, k: number): AnyStrategy =>
      name === undefined ? {} : { name: estimators.length > 1 ? `${name} (estimator ${k + 1})` : name };
    return held.flatMap((mix) =>
      estimators.map((estimator, k) => ({ ...mix, ...nameOf(mix.name, k), estimator, grid })),
    );
  }
  const chosen = each(options.estimator).flatMap((estimator) =>
    each(options.objective).flatMap((objective) =>
      each(options.solver).flatMap((solver) =>
        each(options.expectedReturns).map((expectedReturns) => ({
          estimator,
          objective,
          solver,
          expectedReturns,
          policy,
          grid,
        })),
      ),
    ),
  );
  return [...held, ...chosen];
}
