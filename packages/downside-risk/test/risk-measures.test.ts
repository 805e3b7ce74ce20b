// Every measure in every use. Values are checked against their definitions, and optima against a scan.
import { type Vector, dot, filled, multiplyVector, sum } from "@tailfolio/core-linalg";
import { type Forecast, context, createRegistry, ellipticalForecast, scenarioForecast } from "@tailfolio/core-plugin";
import { allocate, portfolioRisk } from "@tailfolio/core-plugin/engine";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { normal, normalQuantile } from "@tailfolio/core-stats";
import { describe, expect, it } from "vitest";
import optimizers, { efficientFrontier, measureContributions } from "../../optimizers/src/index.js";
import downsideRisk, { entropyPooling, evar, gini, mad } from "../src/index.js";

const registry = createRegistry([optimizers, downsideRisk]);
const measureOf = (name: string) => registry.create("riskMeasures", name);
const names = registry.definitions("riskMeasures").map(({ name }) => name);
const returns = sampleReturns(120, 3, 5);
const { assets, values } = returns;
values.data.forEach((_, k) => (values.data[k] += 0.002 * (1 + (k % 3))));
const sample = scenarioForecast(assets, values);
const choose = (forecast: Forecast, objective: string, limits = {}) =>
  allocate({ forecast, objective: registry.create("objectives", objective), limits, registry, context: context() });

const mean = (list: number[]) => sum(list) / list.length;
const worstMean = (losses: number[]) => mean(losses.toSorted((a, b) => b - a).slice(0, 0.05 * losses.length));
function depthsOf(x: number[]): number[] {
  const levels = x.map((_, t) => sum(x.slice(0, t + 1)));
  return levels.map((level, t) => Math.max(0, ...levels.slice(0, t + 1)) - level);
}
const below = (x: number[]) => Math.sqrt(mean(x.map((value) => Math.min(value, 0) ** 2)));
const DEFINITIONS: Record<string, (x: number[]) => number> = {
  volatility: (x) => Math.sqrt(sum(x.map((value) => (value - mean(x)) ** 2)) / (x.length - 1)),
  es: (x) => worstMean(x.map((value) => -value)),
  evar: (x) =>
    Math.min(
      ...Array.from({ length: 4000 }, (_, k) => 5e-6 * (k + 20)).map(
        (z) => z * Math.log(mean(x.map((value) => Math.exp(-value / z))) / 0.05),
      ),
    ),
  "worst-loss": (x) => -Math.min(...x),
  lpm: below,
  semideviation: below,
  mad: (x) => mean(x.map((value) => Math.abs(value - mean(x)))),
  gini: (x) => sum(x.flatMap((a) => x.map((b) => Math.abs(a - b)))) / (x.length * (x.length - 1)),
  cdar: (x) => worstMean(depthsOf(x)),
  "max-drawdown": (x) => Math.max(...depthsOf(x)),
  "average-drawdown": (x) => mean(depthsOf(x)),
  ulcer: (x) => Math.sqrt(mean(depthsOf(x).map((depth) => depth ** 2))),
};

const STEPS = 30;
const grid = Array.from({ length: (STEPS + 1) ** 2 }, (_, k) => [k % (STEPS + 1), Math.floor(k / (STEPS + 1))])
  .filter(([a, b]) => a + b <= STEPS)
  .map(([a, b]) => Float64Array.of(a / STEPS, b / STEPS, 1 - (a + b) / STEPS));
const meanAt = (weights: Vector) => dot(sample.moments!().mean, weights);

describe.each(names)("%s over scenarios", (name) => {
  const { at } = portfolioRisk(measureOf(name), sample, context());
  const scan = grid.map((weights) => ({ risk: at(weights), mean: meanAt(weights) }));
  const least = Math.min(...scan.map(({ risk }) => risk));

  it("has the value of its definition", () => {
    const weights = Float64Array.of(0.7, -0.2, 0.5);
    expect(at(weights) / DEFINITIONS[name]([...multiplyVector(values, weights)])).toBeCloseTo(1, 6);
  });

  it("is least, best in ratio and capped no worse than a scan finds", async () => {
    expect((await choose(sample, `min-risk:measure=${name}`)).measure!.value).toBeLessThan(least * (1 + 1e-6));
    const { weights: tangent } = await choose(sample, `max-ratio:measure=${name}`);
    expect(meanAt(tangent) / at(tangent)).toBeGreaterThan(
      Math.max(...scan.map(({ risk, mean }) => mean / risk)) * (1 - 1e-6),
    );
    const { weights } = await choose(sample, "max-return", { maxRisk: { [name]: 1.1 * least } });
    expect(at(weights) / (1.1 * least)).toBeCloseTo(1, 5);
    expect(meanAt(weights)).toBeGreaterThan(
      Math.max(...scan.map(({ risk, mean }) => (risk <= 1.1 * least ? mean : 0))),
    );
    await expect(choose(sample, "max-sharpe", { maxRisk: { [name]: 0.8 * least } })).rejects.toThrow(
      /no less than .* for maxRisk/,
    );
  });

  it("is shared out where risk less the mean log weight is least", async () => {
    const { weights } = await choose(sample, `risk-parity:measure=${name}`);
    const score = (point: Vector) => Math.log(at(point)) - mean([...point].map(Math.log));
    expect(score(weights)).toBeLessThan(
      Math.min(...grid.filter((point) => point.every((weight) => weight > 1e-9)).map(score)) + 1e-7,
    );
  });
});

describe.each<[string, Forecast]>([
  ["a normal law", ellipticalForecast(assets, sample.moments!)],
  ["a law with moments", { ...ellipticalForecast(assets, sample.moments!), standardised: undefined }],
])("under %s", (_, forecast) =>
  it.each(["es", "evar", "mad", "lpm", "worst-loss", "ulcer"])(
    "%s meets a cap, and is shared out evenly",
    async (name) => {
      const { at } = portfolioRisk(measureOf(name), forecast, context());
      const max = 1.1 * (await choose(forecast, `min-risk:measure=${name}`)).measure!.value;
      expect(at((await choose(forecast, "max-return", { maxRisk: { [name]: max } })).weights) / max).toBeCloseTo(1, 5);
      const { weights } = await choose(forecast, `risk-parity:measure=${name}`);
      for (const share of measureContributions(forecast, weights, measureOf(name))!)
        expect(share).toBeCloseTo(1 / 3, 2);
    },
  ),
);

it("a normal law has the textbook EVaR, mean deviation and mean difference", () => {
  const law = normal(0.001, 0.02);
  expect(evar({ alpha: 0.01 }).of!(law)).toBeCloseTo(0.02 * Math.sqrt(-2 * Math.log(0.01)) - 0.001, 7);
  expect(mad().of!(law)).toBeCloseTo(0.02 * Math.sqrt(2 / Math.PI), 10);
  expect(gini().of!(law)).toBeCloseTo(0.04 / Math.sqrt(Math.PI), 6);
});

it("a cap holds under an objective that is not convex, and under a rule", async () => {
  const { at } = portfolioRisk(measureOf("es"), sample, context());
  const max = 1.02 * (await choose(sample, "min-es")).measure!.value;
  for (const objective of ["rachev", "var-ratio", "equal-weight", "risk-parity"])
    expect(at((await choose(sample, objective, { maxRisk: { es: max } })).weights), objective).toBeLessThan(
      max * (1 + 1e-6),
    );
});

it("a frontier rises in the objective's own measure", async () => {
  const objective = registry.create("objectives", "hrp:measure=ulcer");
  const frontier = await efficientFrontier({ forecast: sample, objective, registry, context: context() }, 5);
  const risks = frontier.map((weights) => portfolioRisk(measureOf("ulcer"), sample, context()).at(weights));
  expect(risks).toEqual(risks.toSorted((a, b) => a - b));
  expect(risks[0]).toBeCloseTo((await choose(sample, "min-risk:measure=ulcer")).measure!.value, 9);
});

describe("entropy pooling", () => {
  const pooled = (options, data = returns) => entropyPooling(options).fit(data, context()).forecast();
  const first = Float64Array.of(1, 0, 0);

  it("moves a normal sample's mean and leaves its variance, as the closed form does", () => {
    const data = new Float64Array(4000).map((_, k) => 0.01 * normalQuantile((k + 0.5) / 4000));
    const one = { ...returns, assets: ["A"], values: { rows: 4000, columns: 1, data } };
    const law = pooled({ means: { A: 1.002 ** 252 - 1 } }, one).portfolio(filled(1, 1));
    expect([law.mean / 0.002, law.variance / 1e-4]).toEqual([expect.closeTo(1, 8), expect.closeTo(1, 2)]);
  });

  it("meets views on volatility, a loss and a correlation, and ignores an inequality that holds", () => {
    const [a, b] = assets.map((asset) => ({ [asset]: 1 }));
    expect(Math.sqrt(252 * pooled({ volatilities: { [assets[0]]: 0.1 } }).portfolio(first).variance)).toBeCloseTo(
      0.1,
      8,
    );
    expect(
      pooled({ views: [{ weights: a, loss: 0.005, probability: 0.4 }] })
        .portfolio(first)
        .cdf(-0.005),
    ).toBeCloseTo(0.4, 8);
    const { data } = pooled({ views: [{ weights: a, with: b, correlation: 0.1 }] }).moments!().covariance;
    expect(data[1] / Math.sqrt(data[0] * data[4])).toBeCloseTo(0.1, 7);
    expect(pooled({ views: [{ weights: a, mean: -0.5, relation: "min" }] }).portfolio(first).mean).toBeCloseTo(
      meanAt(first),
      12,
    );
  });

  it("refuses a view that no scenario supports", () =>
    expect(() => pooled({ volatilities: { [assets[0]]: 3 } })).toThrow(/No probabilities/));
});
