// Asking a policy for weights, and checking its answer.
import { type Vector, allFinite, sum } from "@tailfolio/core-linalg";
import { checkCompliance } from "./allocation/compliance.js";
import { type Choice, choosePortfolio, withExpectedReturns } from "./choosing.js";
import type { MeanModel } from "./contract/estimator.js";
import type { Policy, Situation } from "./contract/policy.js";
import type { Objective } from "./contract/problem.js";
import { blame, identify } from "./definitions/blame.js";
import { InputError, PluginError } from "./errors.js";
import { informedContext } from "./informed-fit.js";
import { lazy } from "./lazy.js";
import { type Signal, expectedReturnsOf } from "./signal.js";

export interface PolicyChoice extends Omit<Choice, "objective"> {
  /** Default: the objective's best weights within the limits. */
  readonly policy?: Policy | undefined;
  readonly objective?: Objective | undefined;
  /** Gives the expected returns, unless a model for them is named. */
  readonly signal?: Signal | undefined;
}

type Chosen = Awaited<ReturnType<typeof choosePortfolio>>;

/** @throws InputError unless there is an objective exactly where one is used. */
export function checkPolicy(policy: Policy | undefined, objective: unknown): void {
  if ((objective !== undefined) === (policy ? Boolean(policy.needsObjective) : true)) return;
  const remedy =
    objective === undefined ? 'needs an objective, such as "mean-variance"' : "takes no objective. Leave that out";
  throw new InputError(`A strategy ${policy ? `with ${identify(policy)}` : "without a policy"} ${remedy}.`, {
    code: "bad-option",
    options: ["objective"],
  });
}

/** One decision, as a backtest and `optimize` both make it. */
export async function followPolicy({ policy, signal, ...given }: PolicyChoice): Promise<Chosen> {
  checkPolicy(policy, given.objective);
  const dated: MeanModel | undefined = signal && { estimate: (_, forecast) => expectedReturnsOf(signal, forecast) };
  const choice = { ...given, expectedReturns: given.expectedReturns ?? dated };
  if (!policy) return choosePortfolio(choice as Choice);

  const made: Chosen[] = [];
  const situation = situationOf(choice, given.expectedReturns ? undefined : signal?.values, made);
  let answer: Vector;
  try {
    answer = await policy.decide(situation);
  } catch (error) {
    throw blame(policy, error);
  }
  const { assets } = choice.forecast;
  const fault = (what: string): PluginError =>
    new PluginError(`The weights from ${identify(policy)} ${what}.`, { code: "plugin-fault" });
  if (answer?.length !== assets.length) throw fault(`are not one for each of ${assets.length} assets`);
  const weights = Float64Array.from(answer);
  if (!allFinite(weights)) throw fault("are not all finite");
  const checked = made.find((chosen) => chosen.weights.every((weight, i) => weight === weights[i]));
  if (checked) return checked;

  const { forecast, context } = situation;
  const status = weights.some((weight) => weight !== 0) ? "ok" : "no-trade";
  // The first purchase is no turnover.
  const holdings = choice.context.holdings?.some((weight) => weight !== 0) ? choice.context.holdings : undefined;
  const checks =
    status === "ok" ? checkCompliance({ ...choice, forecast, context: { ...context, holdings } }, weights) : [];
  const breach = checks.find(({ breached }) => breached);
  if (breach) throw fault(`break a limit: ${breach.name} is ${breach.value}, against ${breach.limit}`);
  return { weights, cash: 1 - sum(weights), status, solver: "policy", solution: weights, forecast };
}

/** @param made Gets the optimisations that the policy asks for, whose weights have been checked. */
function situationOf(choice: Omit<PolicyChoice, "policy">, signal: Vector | undefined, made: Chosen[]): Situation {
  const { expectedReturns, limits = {}, objective, costs } = choice;
  const window = lazy(() => choice.window());
  const context = { window, ...informedContext(choice.forecast, choice.context) };
  const forecast = lazy(() =>
    expectedReturns ? withExpectedReturns(choice.forecast, expectedReturns, window(), context) : choice.forecast,
  );
  return {
    ...{ signal, limits, objective, costs, window },
    context: { ...context, holdings: context.holdings?.slice() },
    get forecast() {
      return forecast();
    },
    get date() {
      return window().dates.at(-1) as string;
    },
    async optimise({ usualLimits, ...changes } = {}) {
      const stated = Object.entries(limits).filter(([, limit]) => limit !== undefined);
      const asked = {
        ...choice,
        // The policy's own forecast is taken as it stands.
        ...(changes.forecast && { expectedReturns: undefined, estimator: undefined }),
        ...changes,
        limits: { ...usualLimits, ...Object.fromEntries(stated) },
        window,
      };
      if (!asked.objective) throw new Error("it optimises without an objective. Give it one, or set needsObjective.");
      const chosen = await choosePortfolio(asked as Choice);
      made.push(changes.solver && chosen.solver === "unnamed" ? { ...chosen, solver: "policy" } : chosen);
      return chosen.weights.slice();
    },
  };
}
