import { type Vector, copyMatrix, filled } from "@tailfolio/core-linalg";
import { allocate } from "../allocation/allocate.js";
import type { Allocation } from "../allocation/request.js";
import { constraintsOf } from "../allocation/lay-out.js";
import type { Limits } from "../contract/constraints.js";
import { type DecisionContext, context } from "../contract/context.js";
import type { Forecast } from "../contract/forecast.js";
import type { Objective, Solver } from "../contract/problem.js";
import type { Returns } from "../returns.js";
import { momentsOf } from "../views/derived.js";
import { ellipticalForecast } from "../views/elliptical-forecast.js";
import { scenarioForecast } from "../views/scenario-forecast.js";
import { type Check, demand, demandClose, demandSame, listChecks } from "./check.js";
import { sampleReturns } from "./sample-returns.js";
import { demandGradient } from "./view-checks.js";

/** The contract's rules for an objective. `solvers` are those that it will be used with, such as the optimizers plugin's. */
export function objectiveChecks(
  objective: Objective,
  solvers: readonly Solver[],
  returns: Returns = sampleReturns(),
): Check[] {
  const { assets } = returns;
  const decision = context({ window: () => returns });
  const sample = (): Forecast => scenarioForecast(assets, copyMatrix(returns.values));
  const kinds: Record<string, () => Forecast> = {
    scenarios: sample,
    "moments alone": () => ellipticalForecast(assets, () => momentsOf(sample())),
    "portfolios alone": () => ({ assets, horizon: 1, portfolio: sample().portfolio }),
  };
  const choose = (forecast: Forecast, limits?: Limits): Promise<Allocation> =>
    allocate({ forecast, objective, solvers, limits, context: decision });
  return Object.entries(kinds).flatMap(([kind, create]) =>
    listChecks({
      async [`gives valid weights from ${kind}, within bounds too`]() {
        // `allocate` throws on weights that are not finite, off budget or out of bounds.
        await choose(create());
        await choose(create(), { minWeight: 0.6 / assets.length, maxWeight: 1.2 / assets.length });
      },
      async [`is deterministic on ${kind}, and leaves them alone`]() {
        const forecast = create();
        const { weights } = await choose(forecast);
        demandSame("It wrote to the forecast's views.", contents(forecast), contents(create()));
        demandSame("The same forecast and seed gave other weights.", (await choose(create())).weights, weights);
      },
      [`poses a consistent problem on ${kind}`]: () => demandConsistent(objective, create(), decision),
    }),
  );
}

function contents(forecast: Forecast): number[] {
  const moments = forecast.moments?.();
  return [moments?.mean, moments?.covariance.data, forecast.scenarios?.().returns.data].flatMap((values) =>
    Array.from(values ?? []),
  );
}

function demandConsistent(objective: Objective, forecast: Forecast, decision: DecisionContext): void {
  const n = forecast.assets.length;
  const problem = objective.pose(forecast, constraintsOf({}, forecast.assets), decision);
  const rising = (): Vector => filled(n, 2 / (n * (n + 1))).map((unit, j) => unit * (j + 1));
  const weights = rising();
  const loss = problem.loss(weights);
  demand(Number.isFinite(loss), `The loss is ${loss}.`);
  demandSame("The loss wrote to the weights.", weights, rising());
  if (problem.lossOf) demandClose("`lossOf`", problem.lossOf(forecast.portfolio(weights), weights), loss, 0.01);
  // Differences of differences, where co-moments are derived from portfolios alone, say nothing about the objective.
  if (problem.kind !== "smooth" || !forecast.moments) return;
  const gradient = new Float64Array(n);
  problem.evaluate(weights, gradient, 0);
  demandGradient("the loss", (at) => problem.evaluate(at, undefined, 0), weights, gradient, Math.abs(loss));
}
