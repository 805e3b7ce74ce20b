// The solver convex is given programmes that mislead it, and must still answer for the measure itself.
import { type RiskMeasure, leastRiskProblem, portfolioRisk, context, shortfallMeasure } from "@tailfolio/core-plugin";
import { describe, expect, it } from "vitest";
import { cashRule, convex, minVariance, riskParity } from "../src/index.js";
import { choose, expectClose, sampleForecast } from "./fixtures.js";

const forecast = sampleForecast(200, 5);
const shortfall = shortfallMeasure(0.1);
const least = (measure: RiskMeasure, traits = {}) => ({
  measure,
  pose: (given, constraints, setting) => ({ ...leastRiskProblem(measure, given, constraints, setting), ...traits }),
});
const exponential = { value: Math.exp, slope: Math.exp, curvature: Math.exp };

const misleading: Record<string, RiskMeasure["form"]> = {
  "is of another tail": shortfallMeasure(0.5).form,
  "is a constant": (programme) => programme.constant(1),
  // The added term is 0 at the optimum, but about e^60 where the method starts.
  "starts far from its own size": (programme, outcomes, chances) => {
    const steep = programme.sum([programme.free([programme.constant(60)])]);
    const nothing = programme.sum(
      [programme.curved(exponential, [steep], [1]), steep, programme.constant(1)],
      [1, -1, -1],
    );
    return programme.sum([shortfall.form(programme, outcomes, chances), nothing]);
  },
};

describe.each(Object.entries(misleading))("a measure whose form %s", (_, form) => {
  const measure = { ...shortfall, form };

  it.each([{}, { tradingCost: 1e-3, maxWeight: 0.4 }])("is still minimised under %o", async (limits) => {
    const extras = { limits, holdings: Float64Array.of(0.2, 0.2, 0.2, 0.2, 0.2) };
    const [right, found] = [
      await choose(forecast, least(shortfall), extras),
      await choose(forecast, least(measure), extras),
    ];
    expect(found.measure.value / right.measure.value).toBeCloseTo(1, 4);
    expect([right.notes, found.notes]).toEqual([[], [expect.stringContaining("cutting planes")]]);
  });

  it("is still shared out by risk-parity", async () => {
    const [right, found] = await Promise.all(
      [shortfall, measure].map((each) => choose(forecast, riskParity({ measure: each }))),
    );
    expectClose(found.weights, right.weights, 1e-3);
  });
});

it("a cap whose form is too lax is met all the same", async () => {
  const { at } = portfolioRisk(shortfall, forecast, context());
  const ends = await Promise.all([minVariance(), least(shortfall)].map((objective) => choose(forecast, objective)));
  const max = (at(ends[0].weights) + at(ends[1].weights)) / 2;
  const under = (measure) => choose(forecast, minVariance(), { limits: { maxRisk: [{ measure, max }] } });
  const [right, found] = [await under(shortfall), await under({ ...shortfall, form: shortfallMeasure(0.5).form })];
  expect(at(found.weights)).toBeLessThanOrEqual(max * (1 + 1e-6));
  expectClose(found.weights, right.weights, 5e-3);
});

it("an objective whose programme is not its loss gets a search, and no proof", async () => {
  const objective = least(shortfall, { form: (programme) => ({ risk: programme.weights[0] }) });
  const [right, found] = [
    await choose(forecast, least(shortfall)),
    await choose(forecast, objective, { solver: convex(), limits: { maxHoldings: 5 } }),
  ];
  expect(found.measure.value / right.measure.value).toBeCloseTo(1, 2);
  expect([found.notes[0], found.holdingsSearch]).toEqual([expect.stringContaining("could not prove"), undefined]);
});

it("cash-rule proves the best holdings when its inner solver can", async () => {
  const limits = { maxHoldings: 2 };
  const direct = await choose(forecast, minVariance(), { limits });
  const ruled = await choose(forecast, minVariance(), { limits, solver: cashRule({ minReturn: -0.99, samples: 20 }) });
  expect([ruled.holdingsSearch?.proven, ruled.notes]).toEqual([true, []]);
  expectClose(ruled.weights, direct.weights, 1e-9);
});
