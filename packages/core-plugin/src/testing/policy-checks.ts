import { type Vector, filled } from "@tailfolio/core-linalg";
import { quadraticProblem } from "../allocation/posing.js";

import type { Limits } from "../contract/constraints.js";
import { context } from "../contract/context.js";
import type { Policy } from "../contract/policy.js";
import type { Objective } from "../contract/problem.js";
import { followPolicy } from "../following.js";
import { sliceReturns } from "../returns.js";
import { scenarioForecast } from "../views/index.js";
import { type Check, type Setting, demandSame, listChecks } from "./check.js";
import { sampleReturns } from "./sample-returns.js";

const MEAN_VARIANCE: Objective = {
  pose: (forecast, constraints) =>
    quadraticProblem(forecast, constraints, { goal: { kind: "utility", riskAversion: 5 }, reward: 0 }),
};

/** The contract's rules for a policy. */
export function policyChecks(
  policy: Policy,
  { returns = sampleReturns(400, 4), solvers, registry }: Setting = {},
): Check[] {
  const n = returns.assets.length;
  const equal = (): Vector => filled(n, 1 / n);
  const decide = async (end: number, limits: Limits = {}, holdings = equal()): Promise<Vector> => {
    const window = sliceReturns(returns, 0, end);
    const { weights } = await followPolicy({
      ...{ policy, solvers, registry, limits: { tradingCost: 1e-4, ...limits }, window: () => window },
      objective: policy.needsObjective ? MEAN_VARIANCE : undefined,
      forecast: scenarioForecast(window.assets, window.values),
      context: context({ holdings: policy.needsHoldings ? holdings : undefined }),
    });
    return weights;
  };
  const rows = returns.dates.length;
  return listChecks({
    "gives a finite weight for each asset": async () => void (await decide(rows)),
    "keeps to the limits that are stated": async () => void (await decide(rows, { maxWeight: 1.5 / n })),
    async "keeps nothing from one date to the next, and leaves the holdings alone"() {
      const [first, held] = [await decide(rows), equal()];
      await decide(rows >> 1);
      demandSame("The same situation gave other weights after another date's.", await decide(rows, {}, held), first);
      demandSame("It wrote to the holdings. Change a copy.", held, equal());
    },
  });
}
