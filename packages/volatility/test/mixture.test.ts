import { cholesky, diagonal, fromRows } from "@tailfolio/core-linalg";
import { context } from "@tailfolio/core-plugin";
import { fitEstimator } from "@tailfolio/core-plugin/engine";
import { estimatorChecks, sampleReturns } from "@tailfolio/core-plugin/testing";
import { covariance, empirical, seededRandom } from "@tailfolio/core-stats";
import { expect, it } from "vitest";
import { mcdMixture } from "../src/index.js";
import { minimumDeterminant } from "../src/mixture/minimum-determinant.js";
import { expectRelative, returnsOf } from "./fixtures.js";

const random = seededRandom(1);
/** Every fourth row is turbulent. */
const draw = (rows) =>
  fromRows(
    Array.from({ length: rows }, (_, t) => {
      const [mean, deviation, common] = t % 4 === 0 ? [-0.01, 0.04, random.normal()] : [0.002, 0.005, random.normal()];
      return Array.from({ length: 5 }, () => mean + deviation * (0.6 * common + 0.8 * random.normal()));
    }),
  );

it.each(estimatorChecks(mcdMixture()))("$name", ({ run }) => run());

it("finds the turbulent rows, and the tail that they make", () => {
  const values = draw(2000);
  const { turbulent } = minimumDeterminant(values, 1500, diagonal(covariance(values)));
  expect(turbulent.filter((t) => t % 4 === 0).length).toBeGreaterThan(490);
  const truth = empirical(draw(20_000).data.filter((_, k) => k % 5 === 0));
  const law = fitEstimator(mcdMixture(), returnsOf(values), context())
    .forecast()
    .portfolio(Float64Array.of(1, 0, 0, 0, 0));
  expectRelative(law.tailMean("lower", 0.02), truth.tailMean("lower", 0.02), 0.08);
});

it("gives every portfolio some risk with more assets than rows", () => {
  const { covariance: matrix } = fitEstimator(mcdMixture(), sampleReturns(24, 40), context()).forecast().moments();
  expect(cholesky(matrix)).toBeDefined();
  expect(() => mcdMixture().check(19, 2)).toThrow(/at least 20/);
});
