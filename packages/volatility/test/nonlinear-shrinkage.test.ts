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
