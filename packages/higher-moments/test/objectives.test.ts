import { multiplyVector } from "@tailfolio/core-linalg";
import {
  allocate,
  constraintsOf,
  context,
  createRegistry,
  defaultSolvers,
  ellipticalForecast,
  fitEstimator,
  momentsOf,
  scenarioForecast,
} from "@tailfolio/core-plugin";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { centralMoments, studentT } from "@tailfolio/core-stats";
import optimizers, { minVariance, riskParity } from "@tailfolio/optimizers";
import { describe, expect, it } from "vitest";
import { goGjrsk, minMoments, momentParity } from "../src/index.js";

const solvers = defaultSolvers(createRegistry([optimizers]));
const returns = sampleReturns(300, 3);
const sample = scenarioForecast(returns.assets, returns.values);
async function solve(objective, forecast = sample) {
  const notes = [];
  const { weights } = await allocate({
    forecast,
    objective,
    solvers,
    context: context({ note: (note) => notes.push(note) }),
  });
  return { weights, notes: notes.join(" ") };
}
const grid = Array.from({ length: 51 }, (_, i) =>
  Array.from({ length: 51 - i }, (_, j) => Float64Array.of(i / 50, j / 50, (50 - i - j) / 50)),
).flat();
const momentsAt = (weights) => centralMoments(multiplyVector(returns.values, weights));

it.each([
  ["min-moments", minMoments, minVariance],
  ["moment-parity", momentParity, riskParity],
])("%s reduces to its variance form", async (_, objective, reference) => {
  const wanted = (await solve(reference())).weights;
  for (const kurtosis of [0, 1e-9])
    (await solve(objective({ skewness: 0, kurtosis }))).weights.forEach((weight, i) =>
      expect(weight).toBeCloseTo(wanted[i], 5),
    );
});

describe("no portfolio on a grid beats the solution", () => {
  it.each([
    [1, 100, 10_000],
    [1, 2000, 0],
  ])("of (31) with weights %d, %d, %d", async (variance, skewness, kurtosis) => {
    const loss = ({ second, third, fourth }) => variance * second - skewness * third + kurtosis * fourth;
    const { weights } = await solve(minMoments({ variance, skewness, kurtosis }));
    expect(loss(momentsAt(weights))).toBeLessThanOrEqual(Math.min(...grid.map((w) => loss(momentsAt(w)))) + 1e-14);
  });

  it("of (41)", async () => {
    const loss = (weights) => {
      const [up, down] = [1e-6, -1e-6].map((by) =>
        [0, 1, 2].map((i) => momentsAt(weights.map((w, j) => (i === j ? w * (1 + by) : w)))),
      );
      return ["second", "fourth"].reduce((total, order, m) => {
        const shares = up.map(
          (_, i) => (up[i][order] - down[i][order]) / 2e-6 / (2 + 2 * m) / momentsAt(weights)[order],
        );
        return total + shares.flatMap((a) => shares.map((b) => (a - b) ** 2)).reduce((a, b) => a + b);
      }, 0);
    };
    expect(loss((await solve(momentParity({ skewness: 0 }))).weights)).toBeLessThanOrEqual(Math.min(...grid.map(loss)));
  });
});

it.each([minMoments, momentParity])("$name has the gradient that finite differences give on factors", (objective) => {
  const forecast = fitEstimator(goGjrsk(), returns, context()).forecast();
  const problem = objective({ skewness: 10, kurtosis: 100 }).pose(
    forecast,
    constraintsOf({}, returns.assets),
    context(),
  );
  const [weights, gradient] = [Float64Array.of(0.2, 0.3, 0.5), new Float64Array(3)];
  problem.evaluate(weights, gradient, 0);
  gradient.forEach((slope, i) => {
    const at = (by) => problem.loss(weights.map((weight, j) => (i === j ? weight + by : weight)));
    expect((at(1e-6) - at(-1e-6)) / 2e-6 / slope).toBeCloseTo(1, 5);
  });
});

it("says when the best of several optima may be only local", async () => {
  // Two lotteries that never pay together: each alone is a local optimum.
  const rows = Array.from({ length: 40 }, (_, t) => [t === 0 ? 1 : 0, t === 1 ? 1.1 : 0]).flat();
  const lotteries = scenarioForecast(["A", "B"], { rows: 40, columns: 2, data: Float64Array.from(rows) });
  const { weights, notes } = await solve(minMoments({ variance: 0.1, kurtosis: 0 }), lotteries);
  expect([weights[1], notes]).toEqual([1, expect.stringMatching(/only local/)]);
});

it("leaves out, with a note, a moment that the forecast lacks, and refuses if none is left", async () => {
  const heavy = ellipticalForecast(returns.assets, () => momentsOf(sample), studentT(3.5));
  expect((await solve(minMoments(), heavy)).notes).toMatch(/no finite kurtosis/);
  expect((await solve(momentParity(), heavy)).notes).toMatch(/no skewness/);
  await expect(solve(minMoments({ variance: 0, skewness: 0 }), heavy)).rejects.toThrow(/nothing is left/);
  expect(() => minMoments({ variance: 0, skewness: 0, kurtosis: 0 })).toThrow(/positive weight/);
});
