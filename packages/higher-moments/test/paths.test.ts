import { dot } from "@tailfolio/core-linalg";
import { context, sliceReturns } from "@tailfolio/core-plugin";
import { fitEstimator } from "@tailfolio/core-plugin/engine";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { seededRandom, variance } from "@tailfolio/core-stats";
import { expect, it } from "vitest";
import { goGarch, goGjrsk, gramCharlier } from "../src/index.js";
import { ShapeWalker } from "../src/series/walker.js";

it.each([
  [0, 3],
  [-0.8, 5],
  [3, 30],
])("a walker draws from the Gram-Charlier law of shape %d and %d, and knows its moments", (skewness, kurtosis) => {
  const base = { mean: 0, variance: 1, restart: () => undefined };
  const [walker, law] = [new ShapeWalker(base, undefined, { skewness, kurtosis }), gramCharlier(skewness, kurtosis)];
  expect(walker.mean).toBeCloseTo(law.mean, 12);
  expect(walker.variance).toBeCloseTo(law.variance, 12);
  const random = seededRandom(1);
  const draws = new Float64Array(20_000).map(() => walker.draw(random));
  for (const p of [0.02, 0.3, 0.5, 0.9]) {
    const edge = law.quantile(p);
    const share = draws.filter((draw) => draw <= edge).length / draws.length;
    expect(Math.abs(share - p)).toBeLessThan(4 * Math.sqrt((p * (1 - p)) / draws.length));
  }
});

it.each([goGarch(), goGjrsk({ factors: 2 })])(
  "a GO model's paths follow its own forecasts, and it is restored exactly",
  (estimator) => {
    const [returns, weights] = [sampleReturns(300, 3), Float64Array.of(0.6, -0.2, 0.6)];
    const fit = fitEstimator(estimator, sliceReturns(returns, 0, 290), context()).advance(sliceReturns(returns, 290));
    const { data } = fit.paths(3, 1000, seededRandom(1));
    const surprises = Array.from({ length: 1000 }, (_, path) => {
      const values = { rows: 2, columns: 3, data: data.slice(9 * path, 9 * path + 6) };
      const law = fit
        .advance({ ...sliceReturns(returns, 0, 2), values })
        .forecast()
        .portfolio(weights);
      return (dot(data.subarray(9 * path + 6, 9 * path + 9), weights) - law.mean) / Math.sqrt(law.variance);
    });
    expect(Math.abs(variance(surprises) - 1)).toBeLessThan(0.2);
    const restored = estimator.restore(JSON.parse(JSON.stringify(fit.state())), returns, context({ seed: 9 }));
    expect(restored.paths(3, 5, seededRandom(1)).data).toEqual(data.slice(0, 45));
  },
);
