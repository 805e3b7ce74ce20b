// The caps on risk among a request's limits, and the request for the portfolio that meets them best.
import type { Objective } from "../contract/problem.js";
import { leastRiskProblem } from "./least-risk.js";
import { type ResolvedLimits, resolveLimits } from "./named-limits.js";
import type { AllocationRequest } from "./request.js";

/** The limits with every cap on a risk measure under `maxRisk`, also those that were given as constraints. */
export function withCapsGathered({
  limits = {},
  registry,
}: AllocationRequest): ResolvedLimits & Required<Pick<ResolvedLimits, "maxRisk">> {
  const resolved = resolveLimits(limits, registry);
  const { maxRisk = [], constraints = [] } = resolved;
  return {
    ...resolved,
    maxRisk: [...maxRisk, ...constraints.flatMap(({ riskCap }) => riskCap ?? [])],
    constraints: constraints.filter(({ riskCap }) => !riskCap),
  };
}

/** The request for the least of the last capped risk, under all else that binds the objective. */
export function safestRequest(request: AllocationRequest): AllocationRequest | undefined {
  const { objective, context } = request;
  const limits = withCapsGathered(request);
  const measure = limits.maxRisk.at(-1)?.measure;
  if (!measure) return undefined;
  const safest: Objective = {
    measure,
    solvers: objective.solvers?.bind(objective),
    pose: (...given) => leastRiskProblem(measure, ...given, { minMean: objective.pose(...given).minMean }),
  };
  const free = { tradingCost: undefined, l2: undefined, targetVolatility: undefined, maxLeverage: undefined };
  return {
    ...request,
    objective: safest,
    solver: undefined,
    costs: undefined,
    limits: { ...limits, ...free, maxRisk: limits.maxRisk.slice(0, -1) },
    context: { ...context, note: () => undefined },
  };
}
