// The result of `optimize`.
import { InputError, type Vector } from "@tailfolio/core-plugin";
import {
  type Choice,
  type OptimizeResult,
  allocatePicked,
  blaming,
  type choosePortfolio,
  corrected,
  measureName,
  plainLimits,
  portfolioRisk,
} from "@tailfolio/core-plugin/engine";
import { measureContributions, riskContributions } from "@tailfolio/optimizers";
import { describeBenchmark } from "../benchmark.js";
import { modelName } from "../models.js";
import { asJson, byAsset, describePortfolio, riskOf } from "../window/describe.js";
import { noteAssumedReturn } from "../window/assumed-return.js";
import { noteCorrection, warnOfOverfitting, warnOfUncertainMeans } from "./estimation-error.js";
import { describeFrontier } from "./frontier.js";
import type { Problem } from "./problem.js";

type Chosen = Awaited<ReturnType<typeof choosePortfolio>>;

export function describeChoice(problem: Problem, chosen: Chosen, frontier?: readonly Vector[]): OptimizeResult {
  const { options, fitted, benchmark, trading } = problem;
  const { objective, policy, expectedReturns, signal, context } = problem.choice;
  const { limits = {}, frontierPoint } = options;
  const { registry } = fitted;
  const { cloud, correction } = chosen;
  const forecast = corrected(chosen.forecast, correction);
  const leftOver = 1 - (limits.budget ?? 1);
  const point = pointOf(frontier ?? [], frontierPoint);
  const picked =
    point && allocatePicked(point, { ...(problem.choice as Choice), forecast: chosen.forecast, correction });
  const { weights, cash } = picked ?? chosen;
  const measure = objective?.measure;
  const measureOf =
    measure &&
    ((at: Vector, spare: number, under = forecast): number =>
      portfolioRisk(measure, under, { ...context, note: () => undefined }, spare * context.riskFree).at(at));
  const contributions = blaming(fitted.estimator, () => ({
    ...riskContributions(forecast, weights),
    ...(measure && !measure.isVolatility && { measure: measureContributions(forecast, weights, measure, context) }),
  }));
  const extras = {
    ...(frontier && describeFrontier(fitted, [forecast, chosen.forecast], frontier, weights, leftOver, measureOf)),
    benchmark: benchmark && describeBenchmark(benchmark, forecast, weights, context),
    measure: measure && measureOf && { name: measureName(measure), value: measureOf(weights, cash) },
    ...(picked
      ? { frontierPoint, breaches: picked.breaches }
      : { breaches: chosen.breaches, holdingsSearch: chosen.holdingsSearch }),
    cloud: cloud && { means: Array.from(cloud.means), shortfalls: Array.from(cloud.shortfalls) },
    trades: trading.ordersTo(byAsset(fitted, weights), context.note),
  };
  const [stated, uncorrected] = [forecast, chosen.forecast].map((each) =>
    riskOf(fitted, each, weights, cash * context.riskFree),
  );
  if (correction) noteCorrection(stated, uncorrected, context.note);
  else if (objective) warnOfOverfitting(weights, fitted.returns.dates.length, context.note);
  warnOfUncertainMeans(problem, weights);
  noteAssumedReturn(fitted, forecast.horizon, stated, !expectedReturns && !signal, context.note);
  if (chosen.breaches && !picked)
    context.note(`Still outside the limits: ${chosen.breaches.join("; ")}.`, {
      code: "limit-breached",
      options: ["limits.maxTurnover"],
    });
  return asJson({
    ...describePortfolio(fitted, forecast, weights, cash),
    uncorrected: fitted.estimator.crossValidationFolds ? uncorrected : undefined,
    command: "optimize",
    objective: objective ? modelName(registry, objective) : "none",
    policy: policy && modelName(registry, policy),
    turnover: trading.turnoverTo(byAsset(fitted, weights)),
    signal: problem.signalRecord,
    solver: chosen.solver,
    expectedReturns: expectedReturns && modelName(registry, expectedReturns),
    limits: plainLimits(limits, registry).limits,
    status: picked ? "ok" : chosen.status,
    contributions: Object.fromEntries(
      Object.entries(contributions).map(([risk, shares]) => [risk, shares && byAsset(fitted, shares)]),
    ),
    ...extras,
  });
}

function pointOf(frontier: readonly Vector[], point: number | undefined): Vector | undefined {
  if (point === undefined || (Number.isInteger(point) && point >= 1 && point <= frontier.length))
    return frontier[(point ?? 0) - 1];
  throw new InputError(`The frontier has no point ${point}. Give a whole number from 1 to ${frontier.length}.`, {
    options: ["frontierPoint"],
  });
}
