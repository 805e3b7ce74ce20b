import { InputError } from "@tailfolio/core-plugin";
import { type Choice, type OptimizeResult, followPolicy } from "@tailfolio/core-plugin/engine";
import { efficientFrontier } from "@tailfolio/optimizers";
import { BESIDE_A_FIT, type Data, type Only } from "../options.js";
import { stepCounter } from "../progress.js";
import { checkOptions } from "../request/check.js";
import { QUESTIONS } from "../request/questions.js";
import { describeChoice } from "./describe-choice.js";
import { type OptimizeOptions, type PolicyOptions, problemOf } from "./problem.js";

export type { OptimizeOptions, PolicyOptions };

/** The result for some options: it has `trades` where they give an account. */
export type OptimizeResultFor<Given> = Given extends { readonly holdings: object } | { readonly cash: number }
  ? OptimizeResult & { readonly trades: NonNullable<OptimizeResult["trades"]> }
  : OptimizeResult;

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
export function optimize<Given extends OptimizeOptions>(
  data: Data,
  options: Given & Only<OptimizeOptions, Given>,
): Promise<OptimizeResultFor<Given>>;
export function optimize(data: Data, options: OptimizeOptions): Promise<OptimizeResult>;
// eslint-disable-next-line @typescript-eslint/unified-signatures -- Each is a line of the published interface.
export function optimize(data: Data, options: PolicyOptions): Promise<OptimizeResult>;
export async function optimize(data: Data, options: OptimizeOptions | PolicyOptions): Promise<OptimizeResult> {
  const warnings = checkOptions("optimize", QUESTIONS.optimize, options, BESIDE_A_FIT);
  if ((options.objective ?? options.policy) === undefined)
    throw new InputError('optimize needs an objective, such as "min-variance".', { options: ["objective"] });
  const hasPolicy = (options.policy ?? options.plan) !== undefined;
  if (hasPolicy && (typeof options.frontier === "number" || options.frontierPoint !== undefined))
    throw new InputError("A frontier is an objective's own, so it cannot be traced under a plan or another policy.", {
      code: "bad-option",
      options: ["frontier", "frontierPoint"],
    });
  const isTraced = !hasPolicy && (Boolean(options.frontier) || options.frontierPoint !== undefined);
  const step = stepCounter(options, isTraced ? 4 : 3);
  await step();
  const problem = await problemOf(data, options, warnings);
  await step();
  const chosen = await followPolicy(problem.choice);
  await step();
  const points = typeof options.frontier === "number" ? options.frontier : undefined;
  const frontier = isTraced
    ? await efficientFrontier(
        { ...(problem.choice as Choice), forecast: chosen.forecast, correction: chosen.correction },
        points,
      )
    : undefined;
  if (isTraced) await step();
  const result = describeChoice(problem, chosen, frontier);
  await step();
  return result;
}
