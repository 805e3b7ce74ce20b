// An optimiser selects the model's errors, so what it promises is too good. This states what it will deliver.
import { allocate } from "../allocation/allocate.js";
import { attempt, unlessInfeasible } from "../allocation/attempt.js";
import { brokenCap } from "../allocation/feasibility.js";
import { mandateOf } from "../allocation/mandate.js";
import type { Allocation, AllocationRequest } from "../allocation/request.js";
import { safestRequest } from "../allocation/risk-caps.js";
import { quietly } from "../allocation/solve.js";
import type { Limits } from "../contract/constraints.js";
import type { Correction } from "../views/correction.js";
import { type Evidence, crossValidate } from "./cross-validation.js";

export interface CorrectedAllocation extends Allocation {
  /** What the portfolio's stated risk, and the limits on it, are corrected by. Absent if nothing was selected. */
  readonly correction?: Correction;
}

/** Whether the weights can depend on the correction. */
export function limitsRisk(limits: Limits = {}): boolean {
  const { maxRisk, maxTrackingError, targetVolatility, constraints } = limits;
  return [maxRisk, maxTrackingError, targetVolatility, constraints].some((limit) => limit !== undefined);
}

/** The objective sees the forecast as it is, and the limits on risk see it corrected. */
export async function allocateCorrected(request: AllocationRequest, evidence: Evidence): Promise<CorrectedAllocation> {
  const under = async (correction: Correction | undefined): Promise<CorrectedAllocation> => ({
    ...(await attempt({ ...request, correction }, allocate)).keep(),
    correction,
  });
  // Each portfolio has a correction of its own. The safest one's decides whether a cap can be met, so that the least
  // risk that a refusal names is the one that minimising it states.
  const least = safestRequest(request);
  const safest = least && (await allocateCorrected(least, evidence));
  if (!safest) {
    const plain = await attempt(request, allocate);
    const correction = await correctionOf(plain.result, request, evidence);
    return correction && limitsRisk(request.limits) ? under(correction) : { ...plain.keep(), correction };
  }
  if (breaksCap(request, safest)) return under(safest.correction);
  // A rough answer is enough to find the correction by, and the safest portfolio's tails keep the caps in reach.
  const forecast = request.forecast.withTailsOf?.(safest.solution) ?? request.forecast;
  const rough = { ...request, forecast, correction: safest.correction };
  const correction = await correctionOf(await allocate(quietly(rough)), rough, evidence);
  return (await under(correction).catch(unlessInfeasible)) ?? under(safest.correction);
}

function breaksCap(request: AllocationRequest, { solution, correction }: CorrectedAllocation): boolean {
  return brokenCap(mandateOf(quietly({ ...request, correction })).constraints, solution) !== undefined;
}

async function correctionOf(
  { solution }: Allocation,
  request: AllocationRequest,
  evidence: Evidence,
): Promise<Correction | undefined> {
  if (solution.every((weight) => Math.abs(weight - solution[0]) < 1e-12)) return undefined;
  const correction = await crossValidate(request, solution, evidence);
  if (correction) return correction;
  request.context.note(
    "No part of the window gave a portfolio, so the choice could not be cross-validated, and the forecast may understate its risk. Use a longer window, or take the risk from a backtest.",
    { code: "overfitted", options: ["window"] },
  );
  return undefined;
}
