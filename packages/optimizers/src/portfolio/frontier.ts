import { type Vector, dot } from "@tailfolio/core-linalg";
import {
  type AllocationRequest,
  InputError,
  type Objective,
  allocate,
  informedContext,
  interestOn,
  isTailfolioError,
  meansOf,
} from "@tailfolio/core-plugin";
import { maxReturn } from "../objectives/max-return.js";
import { solvers } from "../solvers/defaults.js";
import { isCostly } from "../solvers/starts.js";

const MAX_POINTS = 1000;

/**
 * Portfolios with the least risk, as the objective measures it, at evenly spaced expected returns: from that of the
 * safest portfolio to the highest within the limits. None is mixed with cash beyond what the budget leaves. A return
 * that the solver cannot reach has no point.
 * @param points 20 by default, or 6 where each portfolio's forecast costs a fit.
 * @throws InfeasibleError if no portfolio meets the limits.
 */
export async function efficientFrontier(
  request: AllocationRequest,
  points: number = isCostly(request.forecast) ? 6 : 20,
): Promise<Vector[]> {
  if (!(Number.isInteger(points) && points >= 2 && points <= MAX_POINTS))
    throw new InputError(`A frontier cannot have ${points} points. Ask for 2 to ${MAX_POINTS}.`, {
      code: "bad-option",
      options: ["frontier"],
    });
  const { forecast } = request;
  const context = informedContext(forecast, request.context);
  const limits = { ...request.limits, targetVolatility: undefined, maxLeverage: undefined };
  const risk = request.objective.frontier ?? request.objective;
  const frontier: Vector[] = [];
  const add = async (minMean?: number): Promise<void> => {
    // Inheriting keeps the objective's name for messages.
    const objective: Objective = Object.create(risk, {
      solvers: { value: risk.solvers?.bind(risk) ?? solvers },
      pose: {
        value: ((...given) => ({ ...risk.pose(...given), minMean, exposure: undefined })) satisfies Objective["pose"],
      },
    });
    const { status, solution } = await allocate({
      ...request,
      objective,
      limits,
      context: { ...context, start: frontier.at(-1) },
    });
    if (status === "ok") frontier.push(solution);
  };
  await add();
  if (frontier.length === 0) return frontier;
  const meanOf = (weights: Vector): number =>
    interestOn(limits, context) +
    (forecast.moments ? dot(meansOf(forecast), weights) : forecast.portfolio(weights).mean);
  const { solution: boldest } = await allocate({
    ...request,
    objective: maxReturn(),
    solver: undefined,
    solvers: solvers(),
    costs: undefined,
    limits: { ...limits, tradingCost: undefined, l2: undefined },
    context: { ...context, note: () => undefined },
  });
  const [lowest, highest] = [meanOf(frontier[0]), meanOf(boldest)];
  // Only the boldest portfolio itself has the highest return, and a search or a cap leaves no room to find it again.
  const isExact = forecast.moments && !limits.maxRisk && limits.maxTrackingError === undefined && !limits.constraints;
  for (let k = 1; k < points && highest - lowest > 1e-9 * Math.abs(highest); k++) {
    try {
      if (k === points - 1 && !isExact) frontier.push(boldest);
      else await add(lowest + ((highest - lowest) * k) / (points - 1));
    } catch (error) {
      if (!isTailfolioError(error) || error.kind !== "infeasible") throw error;
      context.note("The frontier leaves out returns for which no portfolio was found.", {
        code: "frontier-gaps",
        level: "info",
      });
    }
  }
  return frontier;
}
