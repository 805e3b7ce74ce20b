import { type Vector, dot, quadraticForm, sum } from "@tailfolio/core-linalg";
import {
  type Limits,
  type Objective,
  type ObjectiveCosts,
  type Policy,
  context,
  momentsOf,
  scenarioForecast,
  shortfallMeasure,
  leastRiskProblem,
} from "@tailfolio/core-plugin";
import { type PolicyChoice, followPolicy } from "@tailfolio/core-plugin/engine";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { seededRandom } from "@tailfolio/core-stats";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { maxSharpe, meanVariance, minVariance, plan, solvers, topBottom } from "../src/index.js";

function decide(n: number, means: ArrayLike<number>, held: ArrayLike<number> | undefined, more: Partial<PolicyChoice>) {
  const returns = sampleReturns(120, n);
  return followPolicy({
    forecast: scenarioForecast(returns.assets, returns.values),
    signal: { kind: "forecasts", values: Float64Array.from(means) },
    context: context({ holdings: held && Float64Array.from(held) }),
    window: () => returns,
    solvers: solvers(),
    ...more,
  });
}
const near = (weights: ArrayLike<number>, digits: number) =>
  Array.from(weights, (weight) => expect.closeTo(weight, digits));
const utility = meanVariance({ riskAversion: 8 });
const impact: ObjectiveCosts = { trade: (_, change) => 2e-4 * Math.abs(change) + 2e-3 * Math.abs(change) ** 1.5 };

/** The same objective as a convex programme, which a plan solves by the interior-point method. */
const asProgramme: Objective = {
  pose(forecast, constraints, own) {
    const { mean, covariance } = momentsOf(forecast);
    const rewards = { rows: 1, columns: mean.length, data: mean };
    return {
      ...utility.pose(forecast, constraints, own),
      form: (programme) => ({
        risk: programme.sum(
          [programme.variance(covariance), programme.cost(), ...programme.times(rewards)],
          [4, 1, -1],
        ),
      }),
    };
  },
};

describe("a plan", () => {
  const returns = sampleReturns(120, 2);
  const forecast = scenarioForecast(returns.assets, returns.values);
  const pair = (weight: number): Vector => Float64Array.of(weight, 1 - weight);
  const means = Float64Array.of(1.5e-3, 0);
  const shortfall = shortfallMeasure(0.1);
  const leastShortfall: Objective = {
    pose: (own, constraints, at) => leastRiskProblem(shortfall, own, constraints, at),
  };
  const ownMeans = momentsOf(forecast).mean;
  const losses = {
    variance: (w: Vector) => 4 * quadraticForm(momentsOf(forecast).covariance, w),
    shortfall: (w: Vector) => -forecast.portfolio(w).tailMean("lower", 0.1) + dot(ownMeans, w),
  };

  // With two assets there is one weight, so Bellman's recursion on a grid gives the plan.
  it.each([
    ["variance", utility, { trade: (_, change) => 9e-4 * Math.abs(change) }],
    ["variance", utility, impact],
    ["shortfall", leastShortfall, { trade: (_, change) => 0.02 * change ** 2 }],
  ] as [keyof typeof losses, Objective, ObjectiveCosts][])(
    "on %s is what dynamic programming gives",
    async (risk, objective, costs) => {
      const grid = Array.from({ length: 501 }, (_, k) => k / 500);
      const cost = (change: number) => 2 * (costs.trade?.(0, change) ?? 0);
      const steps = grid.map(cost);
      let values = grid.map(() => 0);
      for (let k = 3; k >= 0; k--) {
        const later = values;
        const least = (from: number) =>
          later.reduce((best, value, to) => Math.min(best, value + steps[Math.abs(to - from)]), Infinity);
        values = grid.map((weight, at) => losses[risk](pair(weight)) - 0.7 ** k * dot(means, pair(weight)) + least(at));
      }
      const totals = values.map((value, at) => value + cost(grid[at] - 0.1));
      const best = grid[totals.indexOf(Math.min(...totals))];
      const { weights } = await decide(2, means, pair(0.1), {
        objective,
        costs,
        policy: plan({ periods: 4, decay: 0.7 }),
      });
      expect(Math.abs(weights[0] - best)).toBeLessThan(0.003);
      expect(
        Math.abs(weights[0] - (await decide(2, means, pair(0.1), { objective, costs })).weights[0]),
      ).toBeGreaterThan(0.02);
    },
  );

  it("is the same by both of its methods, under any limits", async () => {
    const mandates: Limits[] = [
      { maxWeight: 0.4 },
      { minWeight: -0.3, budget: 0, maxWeight: 0.3 },
      { minWeight: -0.5, groups: { first: { assets: sampleReturns(120, 5).assets.slice(0, 2), min: 0.3, max: 0.45 } } },
      { minWeight: -0.5, maxGross: 1.3, maxTurnover: 0.3 },
    ];
    const inputs = [
      fc.nat(),
      fc.constantFrom(...mandates),
      fc.integer({ min: 2, max: 6 }),
      fc.constantFrom(0, 0.5, 0.9, 1),
      fc.boolean(),
    ] as const;
    await fc.assert(
      fc.asyncProperty(...inputs, async (seed, mandate, periods, decay, isCurved) => {
        const random = seededRandom(seed);
        const draws = Float64Array.from({ length: 5 }, () => 1e-3 * random.normal());
        const held = draws.map((_, i) => (mandate.budget ?? 1) / 5 + 0.05 * (i - 2));
        const costs: ObjectiveCosts = { ...(isCurved && impact), hold: (_, weight) => 1e-4 * Math.max(-weight, 0) };
        const shared = { limits: { ...mandate, tradingCost: 3e-4 }, costs, policy: plan({ periods, decay }) };
        const [fast, general] = await Promise.all(
          [utility, asProgramme].map((objective) => decide(5, draws, held, { ...shared, objective })),
        );
        expect([...fast.weights]).toEqual(near(general.weights, 3.5));
        expect(sum(fast.weights)).toBeCloseTo(mandate.budget ?? 1, 9);
      }),
      { seed: 7, numRuns: 10 },
    );
  });

  it("takes the least volatility, and refuses what is not convex", async () => {
    const asked = { policy: plan(), limits: { tradingCost: 1e-3 } };
    const [planned, free] = await Promise.all(
      [asked, {}].map((more) => decide(3, [0, 0, 0], [1, 0, 0], { objective: minVariance(), ...more })),
    );
    expect(planned.weights[0]).toBeGreaterThan(free.weights[0]);
    await expect(decide(3, [1e-3, 0, 0], [1, 0, 0], { ...asked, objective: maxSharpe() })).rejects.toThrow("a ratio");
    const few = { ...asked, objective: utility, limits: { tradingCost: 1e-3, maxHoldings: 2 } };
    await expect(decide(3, [0, 0, 0], [1, 0, 0], few)).rejects.toThrow("convex limits");
  });
});

describe("the rule of the best and the worst", () => {
  const weightsOf = async (policy: Policy, limits?: Limits) => [
    ...(await decide(6, [3e-3, NaN, -1e-3, 2e-3, 2e-3, 0], undefined, { policy, limits })).weights,
  ];

  it("splits a tie, and passes over an asset without a value", async () => {
    expect(await weightsOf(topBottom({ top: 2 }))).toEqual(near([0.5, 0, -0.5, 0.25, 0.25, -0.5], 12));
    expect(await weightsOf(topBottom({ top: 3, bottom: 0 }))).toEqual(near([1 / 3, 0, 0, 1 / 3, 1 / 3, 0], 12));
    expect(await weightsOf(topBottom({ top: 1, short: 0.3 }), { budget: 1 })).toEqual(
      near([1.3, 0, -0.3, 0, 0, 0], 12),
    );
  });

  it("keeps to the limits, and refuses too few assets", async () => {
    expect(Math.max(...(await weightsOf(topBottom({ top: 1 }), { maxWeight: 0.4 })))).toBeCloseTo(0.4, 9);
    await expect(weightsOf(topBottom({ top: 3 }))).rejects.toThrow("5 assets that can be ranked");
  });
});

it("blames a policy whose own weights break a limit", async () => {
  const policy: Policy = { decide: () => Float64Array.of(0.9, 0.1) };
  expect([...(await decide(2, [0, 0], undefined, { policy })).weights]).toEqual([0.9, 0.1]);
  await expect(decide(2, [0, 0], undefined, { policy, limits: { maxWeight: 0.6 } })).rejects.toThrow("break a limit");
});
