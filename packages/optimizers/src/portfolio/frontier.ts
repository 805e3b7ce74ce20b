import { type Vector, dot } from "@tailfolio/core-linalg";
import { InputError, type Objective, isTailfolioError } from "@tailfolio/core-plugin";
import { type AllocationRequest, allocate, constraintsOf, meansOf, rangeOf } from "@tailfolio/core-plugin/engine";
import { isCostly } from "../solvers/starts.js";

const MAX_POINTS = 1000;

/**
 * Fully invested portfolios with the least risk, as the objective measures it, at evenly spaced expected returns:
 * from that of the safest portfolio to the highest within the limits. A return that the solver cannot reach has no point.
 * There are 20 points by default, or 6 where each portfolio's forecast costs a fit.
 */
export async function efficientFrontier(
  request: AllocationRequest,
  points: number = isCostly(request.forecast) ? 6 : 20,
): Promise<Vector[]> {
  if (!(Number.isInteger(points) && points >= 2 && points <= MAX_POINTS))
    throw new InputError(`A frontier cannot have ${points} points. Ask for 2 to ${MAX_POINTS}.`);
  const { forecast, context } = request;
  const limits = { ...request.limits, targetVolatility: undefined, maxLeverage: undefined };
  const risk = request.objective.frontier ?? request.objective;
  const frontier: Vector[] = [];
  const add = async (minMean?: number): Promise<void> => {
    // Inheriting keeps the objective's name for messages.
    const objective: Objective = Object.create(risk, {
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
  const means = meansOf(forecast);
  const lowest = forecast.moments ? dot(means, frontier[0]) : forecast.portfolio(frontier[0]).mean;
  const [, highest] = rangeOf(constraintsOf(limits, forecast.assets, context.holdings), means);
  for (let k = 1; k < points && highest - lowest > 1e-9 * Math.abs(highest); k++) {
    try {
      await add(lowest + ((highest - lowest) * k) / (points - 1));
    } catch (error) {
      if (!isTailfolioError(error) || error.kind !== "infeasible") throw error;
      context.note("The frontier leaves out returns for which no portfolio was found.");
    }
  }
  return frontier;
}
