import { context, defineEstimator, definePlugin, scenarioForecast, sliceReturns } from "@tailfolio/core-plugin";
import { allocate } from "@tailfolio/core-plugin/engine";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import volatility, { garch, sample } from "@tailfolio/volatility";
import { describe, expect, it } from "vitest";
import { fit, minVariance, optimize, risk } from "../src/index.js";
import { covariance, market, prices, rows, series } from "./fixtures.js";

const request = { estimator: sample(), objective: "min-variance" };

describe("optimize", () => {
  const [a, b] = [series(0), series(1)];
  const inA = (covariance(b, b) - covariance(a, b)) / (covariance(a, a) + covariance(b, b) - 2 * covariance(a, b));

  it.each([
    ["Returns", market],
    ["rows of numbers", rows.map((row) => row.slice(0, 2))],
    ["typed rows", rows.map((row) => Float64Array.from(row.slice(0, 2)))],
    ["columns", { A: a, B: b }],
    ["rows of objects with prices", prices],
  ])("gives the closed form's weights by name from %s", async (_, data) => {
    const { weights } = await optimize(data, { ...request, assets: ["A", "B"] });
    expect(weights).toEqual({ A: expect.closeTo(inA, 9), B: expect.closeTo(1 - inA, 9) });
  });

  it("gives plain JSON, the same from names as from instances", async () => {
    const named = await optimize(market, { estimator: "sample", objective: "min-variance", plugins: [volatility] });
    expect(named).toStrictEqual(await optimize(market, { estimator: sample(), objective: minVariance() }));
    expect(named).toStrictEqual(JSON.parse(JSON.stringify(named)));
  });

  it("warns that a long-short optimum of many assets looks safer than it turns out", async () => {
    const wide = sampleReturns(400, 40);
    const options = { ...request, limits: { minWeight: -1 } };
    const { weights, forecast, notes } = await optimize(sliceReturns(wide, 0, 60), options);
    const later = await risk(sliceReturns(wide, 60), { estimator: sample(), weights });
    expect(later.forecast.volatility).toBeGreaterThan(1.5 * forecast.volatility);
    expect(notes.join()).toMatch(/understates the risk/);
    expect((await optimize(wide, options)).notes).toEqual([]);
  });

  it("names an asset that was left out", async () => {
    const late = prices.map((row, t) => ({ ...row, C: t < 200 ? null : row.C }));
    const { weights, leftOut } = await optimize(late, request);
    expect([weights.C, leftOut]).toEqual([0, [{ asset: "C", reason: expect.stringMatching(/start on/) }]]);
  });

  it.each([
    [{ maxWeight: 0.5 }, /no option "maxWeight"/],
    [{ limits: { bounds: { AA: { max: 0.1 } } } }, /"AA".*Did you mean "A"/],
    [{ holdings: [1, 2, 3], prices: {} }, /by name/],
    [{ estimator: "dcc" }, /@tailfolio\/volatility/],
    [{ estimator: minVariance() }, /cannot serve as the estimator/],
    [{ estimator: undefined }, /Give an estimator/],
    [{ input: "prices" }, /read already/],
  ])("refuses %j", (options, message) => expect(optimize(market, { ...request, ...options })).rejects.toThrow(message));
});

it("the data's frequency sets a volatility target, in the front door and under a bare context", async () => {
  const monthly = { ...market, periodsPerYear: 12 };
  const limits = { targetVolatility: 0.02 };
  const { forecast } = await optimize(monthly, { ...request, limits });
  expect(forecast.volatility * Math.sqrt(12)).toBeCloseTo(0.02, 10);
  const own = sample().fit(monthly, context()).forecast();
  const { weights } = await allocate({ forecast: own, objective: minVariance(), limits, context: context() });
  expect(Math.sqrt(12 * own.portfolio(weights).variance)).toBeCloseTo(0.02, 10);
  expect(() => own.portfolio(Float64Array.of(1, 0))).toThrow(/3 assets, but got 2/);
});

it("fit takes one series of returns or of prices", async () => {
  const wanted = garch().fit(Float64Array.from(series(0))).parameters.beta;
  for (const data of [series(0), prices.map(({ A }) => A)])
    expect((await fit(data, { model: garch() })).parameters.beta).toBeCloseTo(wanted, 5);
});

it("side data reaches an estimator on the window's rows, and nothing later can be reached", async () => {
  let seen;
  const curious = defineEstimator({
    name: "curious",
    description: "Looks around",
    create: () => ({
      sideData: ["index"],
      fit({ assets, values }, { side }) {
        seen = { index: side("index"), spare: values.data.buffer.byteLength - values.data.byteLength };
        return { forecast: () => scenarioForecast(assets, values) };
      },
    }),
  });
  const options = {
    plugins: [definePlugin({ name: "mine", apiVersion: 1, estimators: [curious] })],
    estimator: "curious",
  };
  const index = prices.map(({ date, C }) => ({ date, C }));
  await risk(market, { ...options, to: market.dates[299], window: 50, side: { index } });
  expect([seen.index.dates, seen.spare]).toEqual([market.dates.slice(250, 300), 0]);
  expect(seen.index.values.data[49]).toBeCloseTo(rows[299][2], 12);
  await expect(risk(market, options)).rejects.toThrow(/needs the side data "index"/);
});

it.each([
  [{ alpha: 0.99 }, /alpha 0.99.*give 0.01/],
  [{ weights: { A: 60_000, B: 40_000 } }, /amounts of money/],
  [{ weights: { A: 60, B: 40 } }, /look like per cent/],
  [{ riskFree: 0.5 }, /For 0.5%, give 0.005/],
])("a figure in the wrong unit gets a note: %j", async (options, note) => {
  expect((await risk(market, { estimator: sample(), ...options })).notes).toEqual([expect.stringMatching(note)]);
  expect((await risk(market, { estimator: sample() })).notes).toEqual([]);
});
