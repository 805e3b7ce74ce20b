import { type Vector, dot, filled, multiplyVector, sum } from "@tailfolio/core-linalg";
import { seededRandom } from "@tailfolio/core-stats";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  type Limits,
  type Solver,
  allocate,
  checkLimits,
  constraintsOf,
  context,
  minimising,
  pointAt,
  polytopeOf,
  projectOnBounds,
  rangeOf,
  scenarioForecast,
  weightsAt,
} from "../src/index.js";
import { sampleReturns } from "../src/testing.js";

const assets = ["A", "B", "C", "D"];
const forecast = scenarioForecast(assets, sampleReturns().values);
const normals = (seed: number) => {
  const random = seededRandom(seed);
  return () => new Float64Array(4).map(() => random.normal());
};

describe("checkLimits", () => {
  it.each<[string, Limits, RegExp]>([
    ["caps that cannot fill the budget", { maxWeight: 0.2 }, /0\.2 on each of 4 assets sums to 0\.8/],
    ["floors that overfill it", { minWeight: 0.3 }, /sums to 1\.2/],
    ["crossed bounds", { bounds: { B: { min: 0.5, max: 0.4 } } }, /of B, 0\.5, is above/],
    ["an unknown asset", { groups: { g: { assets: ["a"], max: 0.5 } } }, /"a", which is not an asset/],
    ["an unknown limit", { maxWieght: 1 } as Limits, /maxWieght/],
    ["a group without a side", { groups: { g: { assets: ["A"] } } }, /min, max or both/],
    ["gross exposure below 1", { minWeight: -1, maxGross: 0.9 }, /no less than 1 for maxGross 0\.9/],
    ["too few holdings for the caps", { maxWeight: 0.3, maxHoldings: 3 }, /at least 4 holdings/],
    ["a minimum position above the caps", { maxWeight: 0.3, minPosition: 0.4 }, /minPosition 0\.4/],
    ["leverage without a target", { maxLeverage: 2 }, /targetVolatility/],
  ])("refuses %s", (_, limits, message) => expect(() => checkLimits(limits, assets)).toThrow(message));

  it("names the limits in conflict, and no others", () => {
    const groups = {
      one: { assets: ["A"], min: 0.6 },
      innocent: { assets: ["D"], max: 0.5 },
      two: { assets: ["B", "C"], min: 0.5 },
    };
    const check = () => checkLimits({ groups }, assets);
    expect(check).toThrow(/group one .* group two .* allow 0 to 0\.4/);
    expect(check).not.toThrow(/innocent/);
  });

  it("takes an asset called __proto__", () => {
    const limits = JSON.parse('{ "bounds": { "__proto__": { "max": 0.1 } } }');
    checkLimits(limits, ["__proto__", "constructor"]);
    expect([...constraintsOf(limits, ["__proto__", "constructor"]).upper]).toEqual([0.1, 1]);
  });
});

describe("the geometry of limits", () => {
  it("rangeOf fills the best assets first", () =>
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const values = normals(seed)();
        const [a, b, c, d] = values.slice().sort();
        const [least, most] = rangeOf(constraintsOf({ maxWeight: 0.4 }, assets), values);
        expect(least).toBeCloseTo(0.4 * (a + b) + 0.2 * c, 12);
        expect(most).toBeCloseTo(0.4 * (d + c) + 0.2 * b, 12);
        expect(rangeOf(constraintsOf({ minWeight: -1, maxWeight: 2, maxGross: 1.6 }, assets), values)[1]).toBeCloseTo(
          1.3 * d - 0.3 * a,
          12,
        );
      }),
    ));

  it("projectOnBounds gives the nearest portfolio, and the polytope prices its trades", () =>
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const draw = normals(seed);
        const holdings = Float64Array.of(0.1, 0.2, 0.3, 0.4);
        const constraints = constraintsOf(
          { minWeight: -0.2, maxWeight: 0.6, maxGross: 9, tradingCost: 0.01 },
          assets,
          holdings,
        );
        const outside = draw();
        const [nearest, other] = [outside.slice(), draw()].map((weights) => projectOnBounds(constraints, weights));
        expect(sum(nearest)).toBeCloseTo(1, 12);
        expect(sum(nearest.map((weight, i) => (outside[i] - weight) * (other[i] - weight)))).toBeLessThan(1e-12);
        const polytope = polytopeOf(constraints);
        const point = pointAt(polytope, nearest);
        weightsAt(polytope, point).forEach((weight, i) => expect(weight).toBeCloseTo(nearest[i], 14));
        expect(dot(polytope.cost.slopes, point) + polytope.cost.constant).toBeCloseTo(
          0.01 * sum(nearest.map((weight, i) => Math.abs(weight - holdings[i]))),
          14,
        );
      }),
    ));
});

describe("allocate", () => {
  const objective = minimising((portfolio) => portfolio.variance);
  const answering = (weights: Vector, status?: "no-trade"): Solver => ({
    accepts: () => true,
    solve: () => ({ weights, status }),
  });
  const run = (solver?: Solver, limits?: Limits, holdings?: Vector) =>
    allocate({ forecast, objective, solver, limits, context: context({ holdings }) });

  it.each<[number[], RegExp]>([
    [[NaN, 0.5, 0.25, 0.25], /not all finite/],
    [[0.5, 0.5], /one for each/],
    [[0.3, 0.3, 0.3, 0.3], /budget/],
    [[-0.1, 0.5, 0.3, 0.3], /weight bounds/],
  ])("does not trust the answer %j", (weights, message) =>
    expect(run(answering(Float64Array.from(weights)))).rejects.toThrow(message),
  );

  it("takes the rounding out of an answer", async () =>
    expect([...(await run(answering(Float64Array.of(-1e-13, 1e-14, 0.5, 0.5)))).weights]).toEqual([0, 0, 0.5, 0.5]));

  it("holds cash under no-trade", async () => expect((await run(answering(filled(4, NaN), "no-trade"))).cash).toBe(1));

  it("needs no solver for a small problem, and says that it had none", async () => {
    const notes: string[] = [];
    const { weights } = await allocate({ forecast, objective, context: context({ note: (note) => notes.push(note) }) });
    const marginal = multiplyVector(forecast.moments!().covariance, weights);
    const variance = dot(weights, marginal);
    weights.forEach((weight, i) => expect(marginal[i] / variance - 1).toBeGreaterThan(weight > 0 ? -1e-3 : 0));
    expect(notes.join()).toMatch(/solvers\(\) from @tailfolio\/optimizers/);
  });

  it("says what to pass when no solver takes the problem", () =>
    expect(
      allocate({
        forecast,
        objective,
        solvers: [{ ...answering(filled(4, 0.25)), accepts: () => false }],
        context: context(),
      }),
    ).rejects.toThrow(/solvers\(\) from @tailfolio\/optimizers/));

  it("stops borrowing at a position's cap", async () => {
    const { weights, cash } = await run(answering(filled(4, 0.25)), {
      maxWeight: 0.3,
      targetVolatility: 5,
      maxLeverage: 3,
    });
    expect(weights[0]).toBeCloseTo(0.3, 14);
    expect(cash).toBeCloseTo(-0.2, 14);
  });
});
