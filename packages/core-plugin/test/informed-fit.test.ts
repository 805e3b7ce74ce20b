import { describe, expect, it, vi } from "vitest";
import { fitEstimator, informedContext } from "../src/engine.js";
import { context, scenarioForecast } from "../src/index.js";
import { estimatorChecks, runChecks, sampleReturns } from "../src/testing.js";

const monthly = { ...sampleReturns(120, 3), periodsPerYear: 12 };
const history = ({ assets, values }) => scenarioForecast(assets, values);

describe("the engine", () => {
  it("informs a frozen fit without touching it, and hands it back as the warm start", () => {
    const forecast = Object.freeze(history(monthly));
    const own = Object.freeze({ forecast: () => forecast });
    const fit = vi.fn(() => own);
    const first = fitEstimator({ fit }, monthly, context());
    expect(first.forecast().sampling).toEqual({ periodsPerYear: 12, kind: "simple" });
    expect(first.forecast()).toBe(first.forecast());
    expect(() => first.forecast().portfolio(new Float64Array(2))).toThrow(/3 assets/);
    fitEstimator({ fit }, monthly, context({ previous: first }));
    expect(fit.mock.calls[1][1].previous).toBe(own);
  });

  it("takes the data's frequency only where none was chosen", () => {
    const forecast = fitEstimator(
      { fit: (data) => ({ forecast: () => history(data) }) },
      monthly,
      context(),
    ).forecast();
    const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
    const given = [context(), context({ periodsPerYear: 252 }), { ...context(), periodsPerYear: 52 }];
    expect(given.map((each) => informedContext(forecast, each).periodsPerYear)).toEqual([12, 252, 52]);
    expect(warn).toHaveBeenCalledTimes(2);
    warn.mockRestore();
  });
});

describe("the kit's relations", () => {
  const times = (data, factor) => ({
    ...data,
    values: { ...data.values, data: data.values.data.map((x) => factor * x) },
  });
  const forecasting = (make) => (data) => ({ forecast: () => make(data) });
  it.each([
    ["names", forecasting((data) => history(times(data, data.assets[0].length / 7)))],
    [
      "unit of money",
      forecasting((data) => ({ ...history(data), portfolio: (w) => history(data).portfolio(w.map(Math.tanh)) })),
    ],
    ["not held", forecasting((data) => history(times(data, 1 + 20 * Math.abs(data.values.data.at(-1)))))],
    ["split in two", forecasting((data) => history(times(data, (data.assets.length / 4) ** 2)))],
    ["tails fixed", forecasting((data) => ({ ...history(data), withTailsOf: () => history(data) }))],
    ["standardises", (data) => ({ forecast: () => history(data), standardisedErrors: () => new Float64Array(400) })],
  ])("catch a fault of %s", async (words, fit) => {
    const checks = estimatorChecks({ fit }).filter(({ name }) => name.includes(words));
    expect(await runChecks(checks)).toHaveLength(1);
  });
});
