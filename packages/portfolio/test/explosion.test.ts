import { matrix } from "@tailfolio/core-linalg";
import { ellipticalForecast } from "@tailfolio/core-plugin";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { expect, it } from "vitest";
import { backtest, optimize, risk } from "../src/index.js";

const market = sampleReturns(120, 2);
/** A stranger's model, which gives the first asset this volatility. */
const withVolatility = (volatility: number, hasMoments = true) => ({
  fit({ assets }) {
    const moments = {
      mean: new Float64Array(2),
      covariance: matrix(2, 2, Float64Array.of(volatility ** 2, 0, 0, 1e-4)),
    };
    const whole = ellipticalForecast(assets, () => moments);
    return { forecast: () => (hasMoments ? whole : { assets, horizon: 1, portfolio: whole.portfolio }) };
  },
});
const refusal = { finding: { code: "forecast-explodes" } };

it.each([true, false])("risk refuses a forecast that explodes (with moments: %s)", (hasMoments) =>
  expect(risk(market, { estimator: withVolatility(1e30, hasMoments) })).rejects.toMatchObject(refusal),
);

it("optimize refuses it too, although the optimum would not hold that asset", () =>
  expect(optimize(market, { estimator: withVolatility(50), objective: "min-variance" })).rejects.toMatchObject(
    refusal,
  ));

it("a backtest trades on no such forecast", async () => {
  const strategies = [{ estimator: withVolatility(50), objective: "min-variance" }];
  const said = await backtest(market, { strategies, window: 100, step: 10 }).then(JSON.stringify, String);
  expect(said).toContain("The forecast explodes");
});

it("a backtest records no VaR from it", async () => {
  const strategies = [{ estimator: withVolatility(50, false), objective: "equal-weight" }];
  const { notes } = await backtest(market, { strategies, window: 100, step: 10, varForecasts: true });
  expect(notes.join()).toMatch(/no VaR forecast.*explodes/);
});

it("a huge risk stands where the data or leverage bears it out", async () => {
  const wild = { ...market, values: { ...market.values, data: market.values.data.with(0, 3) } };
  const [first, second] = market.assets;
  const results = [
    await risk(wild, { estimator: withVolatility(4) }),
    await risk(market, { estimator: withVolatility(0.05), weights: { [first]: 100, [second]: -99 } }),
  ];
  for (const { forecast } of results) expect(forecast.volatility).toBeGreaterThan(1);
});
