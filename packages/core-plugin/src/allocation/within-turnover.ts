// A decision that moves toward the limits which turnover keeps out of reach. `breaches.ts` eases the linear ones.
import type { Constraints, DistanceConstraint } from "../contract/constraints.js";
import type { Problem } from "../contract/problem.js";
import { meansOf } from "../views/derived.js";
import { leastOfCap, solveProblem } from "./caps.js";
import { rangeOf } from "./conflicts.js";
import { isInfeasible, withFewHoldings } from "./few-holdings.js";
import { approachHoldings, holdingBreaches } from "./holdings.js";
import { withoutTurnover } from "./mandate.js";
import { pose } from "./pose.js";
import type { AllocationRequest } from "./request.js";
import type { Answer } from "./solve.js";

/** An eased cap leaves this share of room, so that a solver has a set with an inside. */
const ROOM = 1e-5;

/** The best portfolio under the constraints and the limits on holdings, or the nearest that `turnover` allows. */
export async function solveWithinTurnover(
  constraints: Constraints,
  turnover: DistanceConstraint | undefined,
  request: AllocationRequest,
): ReturnType<typeof withFewHoldings> {
  const { limits = {} } = request;
  const relaxed = await solveOrApproach(pose(constraints, request), turnover, request);
  try {
    return await withFewHoldings(relaxed, request);
  } catch (error) {
    if (!turnover || !isInfeasible(error) || holdingBreaches(limits, turnover.centre).length === 0) throw error;
    return solveOrApproach(pose(approachHoldings(limits, constraints, turnover.centre), request), turnover, request);
  }
}

export async function solveOrApproach(
  problem: Problem,
  turnover: DistanceConstraint | undefined,
  request: AllocationRequest,
): Promise<Answer> {
  const { constraints, forecast, minMean } = problem;
  try {
    return await solveProblem(problem, request);
  } catch (error) {
    if (!turnover || !isInfeasible(error) || (minMean === undefined && !constraints.caps?.length)) throw error;
  }
  // What is out of reach even with free trading is refused, in its own words.
  await solveProblem({ ...problem, constraints: withoutTurnover(constraints) }, request);
  const caps = [...(constraints.caps ?? [])];
  const eased = { ...problem, constraints: { ...constraints, caps }, minMean: undefined };
  for (const [k, cap] of caps.entries()) {
    const least = cap.at(await leastOfCap(eased, k, request));
    caps[k] = { ...cap, limit: Math.max(cap.limit, least + ROOM * Math.abs(least)) };
  }
  if (minMean === undefined) return solveProblem(eased, request);
  const [least, most] = rangeOf(constraints, meansOf(forecast));
  const reachable = Math.min(minMean, most - ROOM * (most - least));
  return solveProblem({ ...eased, minMean: reachable }, request).catch((error: unknown) => {
    if (isInfeasible(error)) return solveProblem(eased, request);
    throw error;
  });
}
