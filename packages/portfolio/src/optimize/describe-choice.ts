// The result of `optimize`.
import { InputError, type Note, type Vector } from "@tailfolio/core-plugin";
import {
  type OptimizeResult,
  blaming,
  type choosePortfolio,
  measureName,
  plainLimits,
  portfolioRisk,
} from "@tailfolio/core-plugin/engine";
import { measureContributions, riskContributions } from "@tailfolio/optimizers";
import { describeBenchmark } from "../benchmark.js";
import { modelName } from "../models.js";
import { asJson, byAsset, describePortfolio } from "../window/describe.js";
import { describeFrontier } from "./frontier.js";
import type { Problem } from "./problem.js";

type Chosen = Awaited<ReturnType<typeof choosePortfolio>>;

export function describeChoice(problem: Problem, chosen: Chosen, frontier?: readonly Vector[]): OptimizeResult {
  const { options, fitted, benchmark, trading } = problem;
  const { objective, expectedReturns, context } = problem.choice;
  const { limits = {}, frontierPoint } = options;
  const { registry } = fitted;
  const { forecast, cloud } = chosen;
  const leftOver = 1 - (limits.budget ?? 1);
  const picked = pointOf(frontier ?? [], frontierPoint);
  const { weights, cash } = picked ? { weights: picked, cash: leftOver } : chosen;
  const { measure } = objective;
  const measureOf =
    measure &&
    ((at: Vector, spare: number): number =>
      portfolioRisk(measure, forecast, { ...context, note: () => undefined }, spare * context.riskFree).at(at));
  const contributions = blaming(fitted.estimator, () => ({
    ...riskContributions(forecast, weights),
    ...(measure && !measure.isVolatility && { measure: measureContributions(forecast, weights, measure, context) }),
  }));
  const extras = {
    ...(frontier && describeFrontier(fitted, forecast, frontier, weights, leftOver, measureOf)),
    benchmark: benchmark && describeBenchmark(benchmark, forecast, weights, context),
    measure: measure && measureOf && { name: measureName(measure), value: measureOf(weights, cash) },
    ...(picked ? { frontierPoint } : { breaches: chosen.breaches, holdingsSearch: chosen.holdingsSearch }),
    cloud: cloud && { means: Array.from(cloud.means), shortfalls: Array.from(cloud.shortfalls) },
    trades: trading.ordersTo(byAsset(fitted, weights), context.note),
  };
  warnOfOverfitting(weights, fitted.returns.dates.length, context.note);
  if (chosen.breaches && !picked)
    context.note(`Still outside the limits: ${chosen.breaches.join("; ")}.`, {
      code: "limit-breached",
      options: ["limits.maxTurnover"],
    });
  return asJson({
    ...describePortfolio(fitted, forecast, weights, cash),
    command: "optimize",
    objective: modelName(registry, objective),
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

/**
 * With n free weights chosen on T rows, the sample's least variance is about (1 - n/T)^2 of what follows. Long-only
 * optima hold few assets, and escape most of that.
 */
function warnOfOverfitting(weights: Vector, rows: number, note: Note): void {
  const held = weights.filter((weight) => weight !== 0).length;
  if (4 * held < rows || !weights.some((weight) => weight < 0)) return;
  note(
    `The optimiser chose ${held} long and short weights from ${rows} returns, so it has fitted their noise, and the forecast understates the risk. Take the risk from a backtest.`,
    { code: "overfitted" },
  );
}
