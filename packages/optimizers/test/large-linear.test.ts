// Linear programmes that outgrow one method go to the next.
import { filled, matrix, multiplyVector, row } from "@tailfolio/core-linalg";
import { type LinearProblem, distributionProblem } from "@tailfolio/core-plugin";
import { DualSimplex, constraintsOf } from "@tailfolio/core-plugin/engine";
import { expect, it, vi } from "vitest";
import { linear } from "../src/solvers/linear.js";
import { expectClose, sampleForecast } from "./fixtures.js";

it("stops the tableau at its budget of pivots, and goes on from there", () => {
  const simplex = new DualSimplex();
  for (let k = 0; k < 3; k++) simplex.addVariable(0, 5, 1);
  for (let k = 0; k < 3; k++) simplex.addRow(filled(3, 0).fill(1, k, k + 1), k + 1, Infinity);
  expect([simplex.solve(2), simplex.solve()]).toEqual(["stalled", "optimal"]);
  expectClose(simplex.point(), [1, 2, 3], 1e-12);
});

it("solves millions of entries by the convex form, and says so", async () => {
  // Every scenario is the same, so the asset that loses least is the answer.
  const [assets, count] = [100, 50_000];
  const lost = matrix(1, assets, filled(assets, 0.02).fill(0.01, 7, 8));
  const forecast = sampleForecast(20, assets);
  const problem: LinearProblem = {
    ...distributionProblem(forecast, constraintsOf({}, forecast.assets), ({ mean }) => -mean),
    kind: "linear",
    loss: (weights) => multiplyVector(lost, weights)[0],
    form: (programme) => ({ risk: programme.times(lost)[0] }),
    losses: () => ({
      probabilities: filled(count, 1 / count),
      at: (weights) => filled(count, multiplyVector(lost, weights)[0]),
      slopes: (_, scenarios) => scenarios.map(() => row(lost, 0)),
    }),
  };
  const [note, warned] = [vi.fn(), vi.spyOn(console, "warn").mockImplementation(() => undefined)];
  const { weights } = await linear().solve(problem, { seed: 1, periodsPerYear: 252, riskFree: 0, note });
  expectClose(weights, filled(assets, 0).fill(1, 7, 8), 1e-8);
  expect(note).toHaveBeenCalledWith(expect.stringContaining("the solver convex"), {
    code: "solver-changed",
    level: "info",
  });
  expect(warned).toHaveBeenCalledWith(expect.stringContaining("can take minutes"));
  warned.mockRestore();
});
