import { column, dot, fromColumns, matrix } from "@tailfolio/core-linalg";
import {
  type MeanModel,
  type Returns,
  context,
  momentsOf,
  periodicRate,
  scenarioForecast,
} from "@tailfolio/core-plugin";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { mean, seededRandom } from "@tailfolio/core-stats";
import { describe, expect, it } from "vitest";
import { withMean } from "../../core-plugin/src/allocation/with-mean.js";
import { blackLitterman, exponentialMean, givenMean, jamesStein, maxSharpe, sampleMean } from "../src/index.js";
import { choose, expectClose } from "./fixtures.js";

const returns: Returns = { ...sampleReturns(300, 3), assets: ["A", "B", "C"] };
const forecast = scenarioForecast(returns.assets, returns.values);
const riskFree = 1e-4;
const estimate = (model: MeanModel, data = returns, horizon = 1) =>
  model.estimate(data, { ...scenarioForecast(data.assets, data.values), horizon }, context({ riskFree }));

it("sample compounds over the horizon", () => {
  const own = mean(column(returns.values, 1));
  expect(estimate(sampleMean())[1]).toBeCloseTo(own, 15);
  expect(estimate(sampleMean(), returns, 20)[1]).toBeCloseTo((1 + own) ** 20 - 1, 14);
  expect(estimate(sampleMean(), { ...returns, kind: "log" }, 20)[1]).toBeCloseTo(20 * own, 14);
});

it("exponential halves a weight in each half-life", () =>
  expectClose(
    estimate(exponentialMean({ halfLife: 1 }), { ...returns, assets: ["A"], values: fromColumns([[0.07, 0, 0.14]]) }),
    [0.09],
    1e-15,
  ));

it("james-stein has a far smaller error than the sample means, under a strong common factor", () => {
  const random = seededRandom(1);
  const truth = new Float64Array(12).map(() => 5e-4 * random.normal());
  const errors = [0, 0];
  for (let trial = 0; trial < 100; trial++) {
    const common = Array.from({ length: 100 }, () => 0.03 * random.normal());
    const values = matrix(
      100,
      12,
      new Float64Array(1200).map((_, k) => truth[k % 12] + common[Math.floor(k / 12)] + 0.01 * random.normal()),
    );
    [sampleMean(), jamesStein()].forEach((model, k) => {
      const misses = estimate(model, { ...sampleReturns(2, 12), values }).map(
        (value, i) => value - truth[i] - mean(common),
      );
      errors[k] += dot(misses, misses);
    });
  }
  expect(errors[1] / errors[0]).toBeLessThan(0.55);
});

it("given takes yearly returns, and needs them all", () => {
  expect((1 + estimate(givenMean({ returns: { A: 0.1, B: 0, C: -0.2, D: 1 } }))[2]) ** 252).toBeCloseTo(0.8, 12);
  expect(() => estimate(givenMean({ returns: { A: 0.1, B: 0 } }))).toThrow(/leave out C/);
});

describe("black-litterman", () => {
  const market = { A: 50, B: 30, C: 20 };
  const prior = estimate(blackLitterman({ market }));

  it("without views makes the market the tangency portfolio", async () =>
    expectClose((await choose(withMean(forecast, prior), maxSharpe(), { riskFree })).weights, [0.5, 0.3, 0.2], 1e-9));

  it("moves a mean by the confidence, and the others by their betas", () => {
    const posterior = estimate(blackLitterman({ market, views: { A: 0.4 }, confidence: 0.3 }));
    const { data } = momentsOf(forecast).covariance;
    const shift = 0.3 * (periodicRate(0.4, 252) - prior[0]);
    expectClose(
      posterior,
      prior.map((value, i) => value + (shift * data[i]) / data[0]),
      1e-15,
    );
  });

  it("meets views held with certainty", () => {
    const [a, b, c] = estimate(
      blackLitterman({
        views: { C: 0.05 },
        portfolioViews: [{ weights: { A: 1, B: -1 }, return: 0.02 }],
        confidence: 1,
      }),
    );
    expectClose([a - b, c], [periodicRate(0.02, 252), periodicRate(0.05, 252)], 1e-15);
  });

  it("refuses unknown assets and clashing certainties", () => {
    expect(() => estimate(blackLitterman({ views: { Z: 0.1 } }))).toThrow(/"Z"/);
    expect(() =>
      estimate(
        blackLitterman({ views: { A: 0.1 }, portfolioViews: [{ weights: { A: 1 }, return: 0.2 }], confidence: 1 }),
      ),
    ).toThrow(/certainty/);
  });
});
