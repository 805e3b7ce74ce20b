import { diagonal, matrix, sum, symmetricEigen } from "@tailfolio/core-linalg";
import { context } from "@tailfolio/core-plugin";
import { fitEstimator } from "@tailfolio/core-plugin/engine";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { covariance, seededRandom } from "@tailfolio/core-stats";
import { describe, expect, it } from "vitest";
import { ledoitWolf, nonlinearShrinkage, shrinkNonlinearly } from "../src/index.js";

const ASSETS = 60;
/** Three clusters of eigenvalues, which no linear shrinkage can follow. */
const truth = (j: number) => 1e-4 * (j < 12 ? 1 : j < 54 ? 3 : 100);

describe.each([180, 40])("nonlinear shrinkage of 60 assets on %i returns", (periods) => {
  const random = seededRandom(periods);
  const data = Float64Array.from(
    { length: periods * ASSETS },
    (_, k) => Math.sqrt(truth(k % ASSETS)) * random.normal(),
  );
  const returns = { ...sampleReturns(periods, ASSETS), values: matrix(periods, ASSETS, data) };
  const estimate = (estimator = nonlinearShrinkage()) =>
    fitEstimator(estimator, returns, context()).forecast().moments!().covariance;

  it("is nearer the truth than linear shrinkage, by Stein's loss", () => {
    const loss = ({ data }: ReturnType<typeof estimate>) => {
      const relative = data.map((entry, k) => entry / Math.sqrt(truth(k % ASSETS) * truth(Math.floor(k / ASSETS))));
      return sum(symmetricEigen(matrix(ASSETS, ASSETS, relative)).values.map((value) => value - Math.log(value) - 1));
    };
    expect(loss(estimate())).toBeLessThan(loss(estimate(ledoitWolf())));
  });

  it("keeps the trace, and is the same from the returns as from their covariance", () => {
    const [sample, shrunk] = [covariance(returns.values), estimate()];
    expect(sum(diagonal(shrunk))).toBeCloseTo(sum(diagonal(sample)), 12);
    const gaps = shrinkNonlinearly(sample, periods - 1).data.map((entry, k) => Math.abs(entry - shrunk.data[k]));
    expect(Math.max(...gaps)).toBeLessThan(1e-12);
  });
});

// The first row and the last entry that Ledoit and Wolf's own QIS.py gives for these returns. Its `eig` was replaced by
// `eigh`, since with more assets than returns the former's null vectors are not orthogonal.
it.each([
  [12, 4, [1.06349384e-4, 1.041104497e-4, -1.69216682e-6, 3.360397274e-6, 7.373152491e-4]],
  [
    5,
    8,
    [
      1.179226245e-3, 4.97318299e-5, -1.831263824e-6, 5.708439711e-5, 5.074040193e-5, 1.964022156e-5, 4.882747242e-5,
      2.527937275e-5, 1.467881937e-3,
    ],
  ],
])("agrees with the authors' code on %i returns of %i assets", (periods, assets, reference) => {
  const values = matrix(periods, assets);
  for (let t = 0; t < periods; t++)
    for (let j = 0; j < assets; j++)
      values.data[t * assets + j] = ((1 + j) * Math.sin((t + 1) ** 2 * (j + 2)) + Math.cos(3 * t)) / 100;
  const fit = fitEstimator(nonlinearShrinkage(), { ...sampleReturns(periods, assets), values }, context());
  const { data } = fit.forecast().moments!().covariance;
  [...data.subarray(0, assets), data.at(-1)].forEach((entry, k) => expect(entry / reference[k]).toBeCloseTo(1, 8));
});
