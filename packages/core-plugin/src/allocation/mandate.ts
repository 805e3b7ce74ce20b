// From the limits that the user stated to the constraints of one decision.
import { allFinite } from "@tailfolio/core-linalg";
import type { Constraints, DistanceConstraint } from "../contract/constraints.js";
import { InputError } from "../errors.js";
import { lazy } from "../lazy.js";
import { corrected } from "../views/correction.js";
import { warn } from "../warn.js";
import { benchmarkOf } from "./benchmark.js";
import { easedForTurnover } from "./breaches.js";
import { hasSolution, refuseConflicts, refuseHoldingConflicts, unknownAssetIn } from "./conflicts.js";
import { rowsOf, withRows } from "./constraint-rows.js";
import { TURNOVER, constraintsOf } from "./lay-out.js";
import { limitsSchema } from "./limits.js";
import { constraintsIn } from "./mandate-constraints.js";
import { resolveLimits } from "./named-limits.js";
import type { AllocationRequest } from "./request.js";

export interface Mandate {
  /** What the user asked for. */
  readonly stated: Constraints;
  /** What can be met at this decision: the same, unless turnover keeps that out of reach. */
  readonly constraints: Constraints;
  /** Among the distances, if it applies. */
  readonly turnover?: DistanceConstraint;
}

/** @throws InputError or InfeasibleError that names the limits at fault. */
export function mandateOf(request: AllocationRequest): Mandate {
  const { limits = {}, context } = request;
  const forecast = corrected(request.forecast, request.correction);
  const { assets } = forecast;
  checkRequest(request);
  const plain = constraintsOf(limits, assets, context.holdings);
  const benchmark = lazy(() => benchmarkOf(request.benchmark, forecast, context));
  const setting = { ...context, budget: limits.budget ?? 1, benchmark };
  const rows = constraintsIn(resolveLimits(limits, request.registry)).flatMap((one) => rowsOf(one, forecast, setting));
  if (rows.length > 0) refuseConflicts({ ...plain, linear: [], distances: [] }, assets);
  const stated = { ...withRows(plain, rows, assets), benchmark };
  const turnover = plain.distances?.find(({ option }) => option === TURNOVER);
  refuseConflicts(withoutTurnover(stated), assets);
  refuseHoldingConflicts(limits, stated);
  if (!turnover || hasSolution(stated)) return { stated, constraints: stated, turnover };
  const constraints = easedForTurnover(stated, turnover);
  if (!constraints) refuseConflicts(stated, assets);
  return { stated, constraints: constraints ?? stated, turnover };
}

export function withoutTurnover(constraints: Constraints): Constraints {
  return { ...constraints, distances: constraints.distances?.filter(({ option }) => option !== TURNOVER) };
}

/** Refuses what can only give a wrong answer. What may be meant, as limits shared by many universes, gets a warning. */
function checkRequest({ forecast: { assets }, limits = {}, context }: AllocationRequest): void {
  const { holdings, start, universe, note } = context;
  if (holdings && (holdings.length !== assets.length || !allFinite(holdings)))
    throw new InputError(`The holdings need one finite weight for each of the ${assets.length} assets.`, {
      code: "bad-argument",
    });
  if (start && start.length !== assets.length)
    warn(`The context's start has ${start.length} weights for ${assets.length} assets, so it is not used.`);
  const unknown = unknownAssetIn(limits, universe ?? assets);
  if (unknown && universe) throw new InputError(unknown, { code: "unknown-asset", options: ["limits"] });
  if (unknown) {
    note(`${unknown} The name was skipped.`, { code: "unknown-asset", options: ["limits"] });
    warn(`${unknown} The name was skipped; if that is meant, list it in the context's universe.`);
  }
  for (const { code, path, message } of limitsSchema.safeParse(limits).error?.issues ?? []) {
    const value: unknown = Reflect.get(limits, path[0]);
    if (code === "unrecognized_keys") warn(`Some limits were skipped. ${message}.`);
    else if (path.length === 1 && (Number.isNaN(value) || typeof value === "string"))
      throw new InputError(`The limit ${String(path[0])} cannot be ${String(value)}. Give a number.`, {
        code: "bad-option",
        options: [`limits.${String(path[0])}`],
      });
  }
  const trades = limits.maxTurnover !== undefined || (limits.tradingCost ?? 0) > 0;
  if (trades && !holdings?.some((weight) => weight !== 0))
    note("With nothing held, maxTurnover and tradingCost do not apply to the purchase.", {
      code: "unused-option",
      options: ["holdings"],
    });
}
