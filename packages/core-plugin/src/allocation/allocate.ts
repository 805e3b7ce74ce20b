import { type Vector, dot } from "@tailfolio/core-linalg";
import type { Forecast } from "../contract/forecast.js";
import { identify } from "../definitions/blame.js";
import { PluginError } from "../errors.js";
import { informedContext } from "../informed-fit.js";
import { corrected } from "../views/correction.js";
import { measureName } from "../views/law-risk.js";
import { portfolioRisk } from "../views/portfolio-risk.js";
import { meansOf } from "../views/derived.js";
import { describeBreaches } from "./breaches.js";
import { mostExposure, targetedExposure } from "./cash.js";
import { charging } from "./cost-curves.js";
import { noteTwins } from "./warnings.js";
import { holdingBreaches } from "./holdings.js";
import { investedPart } from "./lay-out.js";
import { type Mandate, mandateOf } from "./mandate.js";
import { pose, weighsVariance } from "./pose.js";
import type { Allocation, AllocationRequest, ObjectiveCosts } from "./request.js";
import { solveWithSettledTails } from "./settled-tails.js";
import { type Answer, quietly } from "./solve.js";
import { viewsOf } from "./with-mean.js";
import { solveOrApproach, solveWithinTurnover } from "./within-turnover.js";

const MAX_REFINEMENTS = 30;

/**
 * From a forecast to checked weights: poses the objective's problem under the limits, and has it solved.
 * @throws InfeasibleError that names the limits at fault, with what they allow.
 * @throws InputError for a malformed request, or a solver that cannot take the problem.
 * @example
 * ```ts
 * import { context, scenarioForecast } from "@tailfolio/core-plugin";
 * import { allocate } from "@tailfolio/core-plugin/engine";
 * import { sampleReturns } from "@tailfolio/core-plugin/testing";
 * import { minVariance } from "@tailfolio/optimizers";
 *
 * const { assets, values } = sampleReturns();
 * const forecast = scenarioForecast(assets, values);
 * const { weights } = await allocate({ forecast, objective: minVariance(), limits: { maxWeight: 0.4 }, context: context() });
 * console.log(weights);
 * ```
 */
export async function allocate(given: AllocationRequest): Promise<Allocation> {
  const { forecast, riskMatrixIgnored } = watchRiskMatrix(given.forecast);
  const context = informedContext(forecast, given.context);
  const request = { ...given, forecast, context };
  const { objective, limits = {} } = request;
  const { mandate, ...answer } = await solveWithSettledTails(request, async (near) => {
    const mandate = mandateOf(near);
    return { ...(await solveCharged(mandate, near)), mandate };
  });
  if (riskMatrixIgnored())
    context.note(
      `The estimator's risk matrix is not used by ${identify(objective)}, which sees the forecast's other views.`,
      { code: "unused-option" },
    );

  const { weights: solution, solver, cloud, holdingsSearch } = answer;
  if (answer.status === "no-trade") {
    const nothing = new Float64Array(forecast.assets.length);
    return { weights: nothing, cash: 1, status: "no-trade", solver, solution: nothing, cloud };
  }
  const exposure = exposureOf(answer, mandate, request);
  const weights = solution.map((weight) => weight * exposure);
  const cash = 1 - exposure * (limits.budget ?? 1);
  const breaches = mandate.turnover ? breachesOf(answer, mandate, request) : [];
  if (breaches.length > 0)
    context.note("Some limits cannot be met within maxTurnover, so the portfolio moves toward them as far as it may.", {
      code: "limit-breached",
      options: ["limits.maxTurnover"],
    });
  if (limits.budget === 0 && solution.every((weight) => weight === 0))
    context.note(
      "With a budget of 0, holding nothing is best for this objective. Ask for a return, as max-return does.",
      { code: "holds-nothing", options: ["objective"] },
    );
  noteTwins(forecast, weights, context);
  const measure = objective.measure && {
    name: measureName(objective.measure),
    value: portfolioRisk(objective.measure, forecast, quietly(request).context, cash * context.riskFree).at(weights),
  };
  return {
    ...{ weights, cash, status: "ok", solver, solution, cloud },
    ...(breaches.length > 0 && { breaches }),
    ...(measure && { measure }),
    ...(holdingsSearch && { holdingsSearch }),
  };
}

/**
 * A portfolio that was picked instead of solved for, such as a point of the frontier, mixed with cash as a volatility
 * target asks. A least return that it falls short of is a breach, with a warning.
 */
export function allocatePicked(
  solution: Vector,
  given: AllocationRequest,
): Pick<Allocation, "weights" | "cash" | "breaches"> {
  const request = { ...given, context: informedContext(given.forecast, given.context) };
  const { forecast, limits = {}, context } = request;
  const mandate = mandateOf(quietly(request));
  const problem = { ...pose(mandate.constraints, quietly(request)), exposure: undefined };
  const exposure = exposureOf({ problem, weights: solution }, mandate, request);
  const held = { weights: solution.map((weight) => weight * exposure), cash: 1 - exposure * (limits.budget ?? 1) };
  const mean = forecast.moments ? dot(meansOf(forecast), solution) : forecast.portfolio(solution).mean;
  if (problem.minMean === undefined || mean >= problem.minMean - 1e-9 * Math.abs(problem.minMean)) return held;
  context.note("This point's expected return is below the least that the objective asks for. Pick a higher one.", {
    code: "limit-breached",
    options: ["frontierPoint"],
  });
  return { ...held, breaches: ["an expected return under the minimum"] };
}

/** A curved cost is solved for in straight pieces, which are then cut finer around the answer. */
async function solveCharged(
  { constraints, turnover }: Mandate,
  request: AllocationRequest,
): ReturnType<typeof solveWithinTurnover> {
  const { limits = {}, context, costs } = request;
  const { l2 = 0 } = limits;
  const charged: ObjectiveCosts | undefined =
    l2 === 0 || weighsVariance(pose(constraints, quietly(request)))
      ? costs
      : {
          trade: costs?.trade?.bind(costs),
          hold: (i, weight) => (costs?.hold?.(i, weight) ?? 0) + l2 * weight * weight,
        };
  let charge = charging(constraints, charged, investedPart(limits, context.holdings));
  let answer = await solveWithinTurnover(charge.constraints, turnover, request);
  for (let round = 0; round < MAX_REFINEMENTS && answer.exact && answer.status !== "no-trade"; round++) {
    const finer = charge.refined(answer.weights);
    if (!finer) break;
    charge = finer;
    const next = { ...request, context: { ...context, start: answer.weights } };
    const same = { ...holdingTheSame(answer, request), cost: finer.constraints.cost };
    answer = { ...answer, ...(await solveOrApproach(pose(same, next), turnover, next)) };
  }
  return answer;
}

/** The answer's constraints, with its choice of holdings made binding where the limits count them. */
function holdingTheSame({ problem, weights }: Answer, { limits = {} }: AllocationRequest): Mandate["constraints"] {
  const { maxHoldings, minPosition = 0 } = limits;
  const { lower, upper } = problem.constraints;
  if (maxHoldings === undefined && minPosition === 0) return problem.constraints;
  const least = (weight: number): number => Math.min(minPosition, Math.abs(weight));
  return {
    ...problem.constraints,
    lower: weights.map((weight, i) => (weight < 0 ? lower[i] : Math.max(lower[i], least(weight)))),
    upper: weights.map((weight, i) => (weight > 0 ? upper[i] : Math.min(upper[i], 0 - least(weight)))),
  };
}

/** The multiple of the solution to hold, which the objective or a volatility target may ask for. */
function exposureOf(
  { problem, weights }: Pick<Answer, "problem" | "weights">,
  { constraints }: Mandate,
  request: AllocationRequest,
): number {
  const { forecast, objective, limits = {}, context } = request;
  const asked = [
    problem.exposure?.(weights),
    targetedExposure(limits, corrected(forecast, request.correction), weights, context),
  ].flatMap((value) => value ?? []);
  const exposure = asked.length > 0 ? Math.min(...asked) : 1;
  if (!(exposure >= 0 && exposure < Infinity))
    throw new PluginError(
      `The exposure from ${identify(objective)} is ${exposure}. It must be finite and not negative.`,
      { code: "plugin-fault" },
    );
  if (exposure <= 1) return exposure;
  const most = mostExposure(limits, forecast.assets, constraints, weights, exposure);
  if (most < exposure)
    context.note("Borrowing stopped where a position met its cap.", { code: "limit-binds", level: "info" });
  return most;
}

function breachesOf({ weights, problem }: Answer, { stated }: Mandate, request: AllocationRequest): string[] {
  const { forecast, limits = {} } = request;
  const { minMean } = pose(problem.constraints, quietly(request));
  const meanOf = (at: Vector): number => (forecast.moments ? dot(meansOf(forecast), at) : forecast.portfolio(at).mean);
  const eased = minMean !== undefined && minMean !== problem.minMean && meanOf(weights) < minMean;
  return [
    ...describeBreaches(stated, forecast.assets, weights),
    ...holdingBreaches(limits, weights),
    ...(eased ? ["an expected return under the minimum"] : []),
  ];
}

function watchRiskMatrix(original: Forecast): { forecast: Forecast; riskMatrixIgnored: () => boolean } {
  const riskMatrix = original.riskMatrix?.bind(original);
  if (!riskMatrix) return { forecast: original, riskMatrixIgnored: () => false };
  let used = false;
  const forecast: Forecast = {
    ...viewsOf(original),
    riskMatrix() {
      used = true;
      return riskMatrix();
    },
  };
  return { forecast, riskMatrixIgnored: () => !used };
}
