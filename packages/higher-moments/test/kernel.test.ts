import { column } from "@tailfolio/core-linalg";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { garch, gjr } from "@tailfolio/volatility";
import { expect, it } from "vitest";
import { fusedLikelihood } from "../src/series/kernel.js";
import { ShapeLikelihood } from "../src/series/likelihood.js";

it.each([
  [gjr({ ar: 1 }), true],
  [garch(), false],
])("the kernel has the value and gradient of the general likelihood", (layer, leverage) => {
  const general = new ShapeLikelihood(layer.likelihood(column(sampleReturns(301).values, 0)), leverage);
  const fused = fusedLikelihood(general);
  expect(fused).not.toBe(general);
  const point = general.pointOf({
    ...{ mu: 1e-3, ar1: 0.1, omega: 5e-6, alpha: 0.05, gamma: 0.08, beta: 0.85 },
    ...{ skewOmega: -0.05, skewAlpha: 0.01, skewGamma: 0.005, skewBeta: 0.5 },
    ...{ kurtOmega: 1.2, kurtAlpha: 0.002, kurtGamma: 0.001, kurtBeta: 0.62 },
  });
  const [got, wanted] = [point.slice(), point.slice()];
  expect(fused.evaluate(point, got)).toBeCloseTo(general.evaluate(point, wanted), 9);
  got.forEach((slope, i) => expect(slope / wanted[i]).toBeCloseTo(1, 8));
});
