import { type Vector, dot, fromRows, multiplyVector, selectColumns, sum, useSimd } from "@tailfolio/core-linalg";
import { type Limits, context, scenarioForecast } from "@tailfolio/core-plugin";
import { allocate, constraintsOf, portfolioRisk } from "@tailfolio/core-plugin/engine";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { standardDeviation } from "@tailfolio/core-stats";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { maxStarr, minCdar, minEs } from "../../downside-risk/src/index.js";
import * as all from "../src/index.js";
import { choose, expectClose, normalForecast, randomLimits, sampleForecast } from "./fixtures.js";

const { convex, maxReturn, maxSharpe, meanVariance, minTrackingError, minVariance } = all;
const forecast = { ...sampleForecast(150, 7, 6), assets: [..."ABCDEFG"] };
const independent = (means: number[], variances: number[]) =>
  normalForecast(
    means,
    variances.map((variance, i) => variances.map((_, j) => (i === j ? variance : 0))),
  );

describe("the solver convex", () => {
  it.each(
    [minVariance(), maxSharpe(), meanVariance(), minEs(), minCdar(), maxStarr()].map(
      (one) => [one.origin.spec.name, one] as const,
    ),
  )("agrees with the older solvers on %s under random limits", (_, objective) =>
    fc.assert(
      fc.asyncProperty(fc.nat(), async (seed) => {
        const own = sampleForecast(80, 6, seed);
        const extras = { ...randomLimits(own.assets, seed), riskFree: -0.004 };
        const problem = objective.pose(own, constraintsOf(extras.limits, own.assets, extras.holdings), context(extras));
        const older = problem.kind === "linear" ? all.linear() : all.quadratic();
        const [ours, theirs] = await Promise.all(
          [convex(), older].map((solver) => choose(own, objective, { ...extras, solver })),
        );
        const best = problem.loss(theirs.weights);
        expect(Math.abs(problem.loss(ours.weights) - best)).toBeLessThan(1e-6 * Math.abs(best) + 1e-9);
      }),
      { numRuns: 12 },
    ),
  );

  it("gives the same bytes without SIMD", async () => {
    const solve = async () => (await choose(sampleForecast(60, 35), minCdar(), { solver: convex() })).weights;
    const fast = await solve();
    useSimd(false);
    expect(await solve().finally(() => useSimd(true))).toEqual(fast);
  });
});

describe("a budget", () => {
  it("of 0 with a cap on volatility gives the closed form", async () => {
    // The weights are proportional to (mean - level) / variance, for the level at which they sum to 0.
    const limits = { budget: 0, minWeight: -1, maxRisk: { volatility: 0.01 } };
    const { weights, cash } = await choose(independent([0.03, 0.01, 0], [0.01, 0.01, 0.02]), maxReturn(), { limits });
    const direction = [1.4, -0.6, -0.8];
    const scale = 0.01 / Math.sqrt(0.01 * (1.4 ** 2 + 0.6 ** 2) + 0.02 * 0.8 ** 2);
    expectClose([...weights, cash], [...direction.map((value) => scale * value), 1], 1e-6);
  });

  it("scales a rule, counts the interest on its cash, and refuses what has no meaning", async () => {
    expectClose(
      (await choose(forecast, all.equalWeight(), { limits: { budget: 0.7 } })).weights,
      Array(7).fill(0.1),
      1e-12,
    );
    const objective = minVariance({ minReturn: 1.012 ** 252 - 1 });
    const { weights } = await choose(independent([0.03, 0.01], [0.1, 0.001]), objective, {
      limits: { budget: 0.5 },
      riskFree: 0.01,
    });
    expectClose(weights, [0.1, 0.4], 1e-9);
    await expect(choose(forecast, all.hrp(), { limits: { budget: 0, minWeight: -1 } })).rejects.toThrow(/no meaning/);
    await expect(choose(forecast, maxReturn(), { limits: { budget: 0 } })).rejects.toThrow(/needs short positions/);
  });
});

describe("a benchmark", () => {
  const whole = sampleReturns(200, 5, 3);
  const window = { ...whole, assets: whole.assets.slice(0, 4), values: selectColumns(whole.values, [0, 1, 2, 3]) };
  const index = selectColumns(whole.values, [4]).data;
  const run = (objective, limits: Limits, benchmark: object = { returns: index }) =>
    allocate({
      ...{ objective, limits, benchmark: benchmark as { returns: Vector } },
      forecast: scenarioForecast(window.assets, window.values),
      context: context({ window: () => window }),
    });
  const errorOf = (weights: Vector) =>
    Math.sqrt(252) * standardDeviation(multiplyVector(window.values, weights).map((value, t) => value - index[t]));

  it("outside the assets caps the tracking error that the returns themselves show", async () => {
    const least = errorOf((await run(minTrackingError(), {})).weights);
    expect(errorOf((await run(maxReturn(), { maxTrackingError: 1.01 * least })).weights) / least).toBeCloseTo(1.01, 6);
    await expect(run(maxReturn(), { maxTrackingError: 0.9 * least })).rejects.toThrow(
      `no less than ${Number(least.toPrecision(4))}`,
    );
  });

  it("sets the beta that a regression finds", async () => {
    const outcomes = multiplyVector(
      window.values,
      (await run(minVariance(), { minWeight: -1, minBeta: 0.35 })).weights,
    );
    const centred = index.map((value) => value - sum(index) / index.length);
    expect(dot(outcomes, centred) / dot(centred, centred)).toBeCloseTo(0.35, 7);
  });

  it("limits active weights, if it has weights", async () => {
    const mix = Float64Array.of(0.1, 0.1, 0.4, 0.4);
    const active = async (limits: Limits) =>
      (await run(minVariance(), limits, { weights: mix })).weights.map((w, i) => Math.abs(w - mix[i]));
    expect(Math.max(...(await active({ maxActiveWeight: 0.05 })))).toBeCloseTo(0.05, 10);
    expect(sum(await active({ maxActiveShare: 0.1 })) / 2).toBeCloseTo(0.1, 10);
    await expect(active({ maxActiveWeight: 0.05, maxWeight: 0.3 })).rejects.toThrow(
      /maxActiveWeight 0.05 .* 0.35 to 0.45/,
    );
    await expect(run(minVariance(), { maxActiveWeight: 0.05 })).rejects.toThrow(/needs the benchmark's weights/);
  });
});

it("an impossible cap names the limits at fault, and no others", async () => {
  const groups = { wild: { assets: ["B"], min: 0.5 }, innocent: { assets: ["A"], max: 0.9 } };
  const refusal = choose(independent([0, 0], [1e-4, 9e-4]), maxReturn(), {
    limits: { groups, maxRisk: { volatility: 0.012 } },
  });
  await expect(refusal).rejects.toThrow(
    /volatility=0.012, the group wild \(at least 0.5\) and the weight bounds .* 0.01581/,
  );
});

it("l2 adds to each variance, and to any other risk", async () => {
  expectClose(
    (await choose(independent([0, 0], [0.01, 0.03]), minVariance(), { limits: { l2: 0.01 } })).weights,
    [2 / 3, 1 / 3],
    1e-9,
  );
  // The most of 0.02 w - 0.02 (w² + (1 - w)²).
  expectClose(
    (await choose(independent([0.02, 0], [1, 1]), maxReturn(), { limits: { l2: 0.02 } })).weights,
    [0.75, 0.25],
    3e-5,
  );
});

describe("a cap on holdings", () => {
  const subsets = Array.from({ length: 128 }, (_, bits) => forecast.assets.filter((_, i) => (bits >> i) & 1));
  it.each<[string, Limits]>([
    ["long only", { maxHoldings: 3 }],
    [
      "with caps and groups",
      { maxHoldings: 3, maxWeight: 0.4, groups: { calm: { assets: ["A", "B", "C"], max: 0.5 } } },
    ],
    ["with shorts", { maxHoldings: 3, minWeight: -0.5, maxWeight: 1.5 }],
    ["with a least position", { maxHoldings: 4, minPosition: 0.22 }],
  ])("finds the best of all subsets, %s", async (_, { maxHoldings, minPosition, ...rest }) => {
    for (const objective of [minVariance(), minEs()]) {
      const riskOf = ({ weights, measure }) => measure?.value ?? forecast.portfolio(weights).variance;
      let best = Infinity;
      for (const held of subsets.filter(
        ({ length }) => length === maxHoldings || (minPosition && length < maxHoldings!),
      )) {
        const bounds = Object.fromEntries(
          forecast.assets.map((asset) => [
            asset,
            held.includes(asset) ? { min: minPosition ?? rest.minWeight ?? 0 } : { min: 0, max: 0 },
          ]),
        );
        best = Math.min(
          best,
          await choose(forecast, objective, { limits: { ...rest, bounds } }).then(riskOf, () => Infinity),
        );
      }
      const found = await choose(forecast, objective, { limits: { ...rest, maxHoldings, minPosition } });
      expect([riskOf(found) / best, found.holdingsSearch]).toEqual([
        expect.closeTo(1, 7),
        expect.objectContaining({ proven: true, gap: 0 }),
      ]);
    }
  });

  it("stops at maxNodes with a gap that holds", async () => {
    const wide = sampleForecast(100, 14, 2);
    const [early, full] = await Promise.all(
      [2, undefined].map((maxNodes) => choose(wide, minEs(), { limits: { maxHoldings: 2, maxNodes } })),
    );
    expect([early.holdingsSearch!.proven, early.holdingsSearch!.nodes, early.notes.join()]).toEqual([
      false,
      2,
      expect.stringMatching(/maxNodes/),
    ]);
    expect(full.measure!.value).toBeGreaterThanOrEqual(early.measure!.value * (1 - early.holdingsSearch!.gap));
  });
});

describe("objectives", () => {
  // Two blocks with no correlation between them.
  const blocks = normalForecast(
    [0, 0, 0, 0],
    [
      [1, 0.9, 0, 0],
      [0.9, 1, 0, 0],
      [0, 0, 2, 2.4],
      [0, 0, 2.4, 4],
    ],
  );

  it("inverse-volatility, herc and nco give their hand-worked weights", async () => {
    const inverses = [1, 1, Math.SQRT1_2, 0.5];
    expectClose(
      (await choose(blocks, all.inverseVolatility())).weights,
      inverses.map((value) => value / sum(inverses)),
      1e-12,
    );
    // Held against their variances, the clusters have variances of 0.95 and 2.4.
    expectClose(
      (await choose(blocks, all.herc())).weights,
      [1.2, 1.2, (0.95 * 2) / 3, 0.95 / 3].map((value) => value / 3.35),
      1e-12,
    );
    // Nesting loses nothing where the clusters are independent.
    for (const limits of [{}, { minWeight: -1 }])
      expectClose(
        (await choose(blocks, all.nco(), { limits })).weights,
        (await choose(blocks, minVariance(), { limits })).weights,
        1e-9,
      );
  });

  it("max-growth stakes Kelly's fraction", async () => {
    // Three even-money wins in five: stake a fifth. A loss of 90% of the stake makes that 0.2 / 0.9.
    const bet = scenarioForecast(["bet", "purse"], fromRows([0.9, 0.9, 0.9, -0.9, -0.9].map((gain) => [gain, 0])));
    for (const solver of [undefined, convex()])
      expect((await choose(bet, all.maxGrowth(), { solver })).weights[0]).toBeCloseTo(0.2 / 0.9, 6);
  });

  it("worst-case takes the lower end of each interval, and tends to mean-variance with more data", async () => {
    const two = independent([0.02, 0.01], [0.04, 0.01]);
    const boxed = all.worstCase({ means: "box", covariance: "none", observations: 400 });
    const lowered = independent([0.02 - 1.959964 * 0.01, 0.01 - 1.959964 * 0.005], [0.04, 0.01]);
    expectClose((await choose(two, boxed)).weights, (await choose(lowered, meanVariance())).weights, 1e-6);
    expectClose(
      (await choose(two, all.worstCase({ observations: 1e12 }))).weights,
      (await choose(two, meanVariance())).weights,
      1e-5,
    );
  });
});

it("the most return is found under any attainable cap on a measure and on the weights", () =>
  fc.assert(
    fc.asyncProperty(
      fc.nat(),
      fc.constantFrom(minEs(), minCdar()),
      fc.constantFrom(0.2, 0.25, 0.5, 1),
      fc.constantFrom(1.001, 1.01, 1.1, 2),
      async (seed, objective, maxWeight, room) => {
        const own = sampleForecast(200, 5, seed);
        const max = room * (await choose(own, objective, { limits: { maxWeight } })).measure!.value;
        const limits = { maxWeight, maxRisk: [{ measure: objective.measure!, max }] };
        const { weights } = await choose(own, maxReturn(), { limits });
        expect(portfolioRisk(objective.measure!, own, context()).at(weights)).toBeLessThan(max * (1 + 1e-6));
      },
    ),
    { numRuns: 25 },
  ));
