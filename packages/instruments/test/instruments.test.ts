import { matrix } from "@tailfolio/core-linalg";
import { dayOf } from "@tailfolio/core-plugin";
import { assertConforms, sampleMarket } from "@tailfolio/core-plugin/testing";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import plugin, { bond, forward, option } from "../src/index.js";
import { american } from "../src/options/american.js";
import { european } from "../src/options/european.js";
import quantlib from "./quantlib.json";

const marketOf = (asOf, spot, rate, curve = []) => ({
  asOf: dayOf(asOf),
  price: (name) => ({ name, level: spot }),
  volatilityIndex: () => undefined,
  curve,
  rate: () => rate,
  note: () => undefined,
});
const after = (days) => new Date(Date.UTC(2024, 0, 2 + days)).toISOString().slice(0, 10);
const priced = (instrument, spot, asOf = "2024-01-02") => instrument.value(Float64Array.of(spot), dayOf(asOf));

it("conforms", async () => {
  expect(await assertConforms(plugin)).toBe(24);
  await assertConforms(plugin, { options: { option: { right: "call", dividendYield: 0.05 }, bond: { coupon: 0 } } });
  await assertConforms(plugin, { options: { option: { onFuture: true }, bond: { maturity: "2024-05-01" } } });
});

describe("an option", () => {
  it("has the prices of Hull's and of Haug's worked examples", () => {
    expect([1, -1].map((sign) => european(sign, 42, 40, 0.5, 0.2, 0.1, 0))).toEqual([
      expect.closeTo(4.76, 2),
      expect.closeTo(0.81, 2),
    ]);
    expect(european(-1, 100, 95, 0.5, 0.2, 0.1, 0.05)).toBeCloseTo(2.4648, 4);
  });

  it.each(quantlib.options)("has QuantLib's figures: $exercise $right at $strike for $days days", (row) => {
    const { days, rate, price, delta, gamma, vega, ...terms } = row;
    const market = marketOf("2024-01-02", 100, rate);
    const own = option({ ...terms, underlying: "A", multiplier: 1, expiry: after(days) }).open(market);
    const isExact = terms.exercise === "european";
    expect(Math.abs(priced(own, 100) - price)).toBeLessThan(isExact ? 1e-9 : Math.max(0.001 * price, 0.005));
    for (const [name, wanted] of Object.entries({ delta, gamma, vega }))
      expect(Math.abs(own.describe()[name] - wanted), name).toBeLessThan(
        (isExact ? 1e-9 : 0.01) * Math.max(Math.abs(wanted), 0.02),
      );
    if (vega < 1) return;
    const quoted = option({ ...terms, underlying: "A", expiry: after(days), volatility: undefined, price }).open(
      market,
    );
    expect(quoted.describe().impliedVolatility).toBeCloseTo(terms.volatility, isExact ? 9 : 3);
  });

  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const conditions = fc.record({
    strike: between(30, 300),
    years: between(0.003, 5),
    volatility: between(0.03, 2),
    rate: between(-0.01, 0.15),
    dividendYield: between(0, 0.12),
  });
  it("keeps put-call parity and the bounds of no arbitrage", () =>
    fc.assert(
      fc.property(conditions, (each) => {
        const { strike, years, volatility, rate, dividendYield } = each;
        const [call, put] = [1, -1].map((sign) => european(sign, 100, strike, years, volatility, rate, dividendYield));
        const [delivered, paid] = [100 * Math.exp(-dividendYield * years), strike * Math.exp(-rate * years)];
        expect(call - put).toBeCloseTo(delivered - paid, 9);
        const [earlyCall, earlyPut] = [1, -1].map((sign) => american(100, { ...each, sign }));
        expect(earlyCall).toBeGreaterThanOrEqual(Math.max(call, 100 - strike) - 1e-9);
        expect(earlyPut).toBeGreaterThanOrEqual(Math.max(put, strike - 100) - 1e-9);
        expect([earlyCall <= 100, earlyPut <= Math.max(strike, paid)]).toEqual([true, true]);
        if (rate < 0) return;
        expect(earlyCall - earlyPut).toBeGreaterThan(delivered - strike - 0.005);
        expect(earlyCall - earlyPut).toBeLessThan(100 - paid + 0.005);
      }),
      { seed: 1, numRuns: 300 },
    ));

  it("is as accurate in many scenarios of spot, volatility and rate as in one", () => {
    const market = sampleMarket();
    const own = option({
      underlying: "A",
      right: "put",
      strike: 105,
      expiry: "2026-03-20",
      volatility: 0.25,
      multiplier: 1,
    }).open(market);
    const rows = Array.from({ length: 200 }, (_, s) => [
      60 + 0.4 * s,
      9 + ((s * 37) % 45),
      0.025 + ((s * 13) % 30) / 1000,
    ]);
    const gains = new Float64Array(rows.length);
    own.gains(matrix(rows.length, 3, Float64Array.from(rows.flat())), market.asOf + 14, gains);
    const now = own.value(
      Float64Array.from(own.factors, (name) => market.levels.get(name)),
      market.asOf,
    );
    rows.forEach((levels, s) =>
      expect(Math.abs(now + gains[s] - own.value(Float64Array.from(levels), market.asOf + 14))).toBeLessThan(0.002),
    );
  });

  it.each([
    [{ expiry: "2024-01-02", price: 5 }, /expired on 2024-01-02/],
    [{ price: 19 }, /no volatility gives.*at least 20/],
    [{ price: 130 }, /at most/],
    [{}, /price or its volatility/],
  ])("is refused with %j", (terms, message) => {
    const open = () =>
      option({ underlying: "A", right: "put", strike: 120, expiry: "2024-06-21", ...terms }).open(
        marketOf("2024-01-02", 100, 0.03),
      );
    expect(open).toThrow(message);
  });
});

describe("a bond", () => {
  const curveOf = (yields) => quantlib.tenors.map((years, k) => ({ name: `${years}y`, years, level: yields[k] }));
  const market = marketOf("2024-01-02", NaN, NaN, curveOf(quantlib.yields));
  const valueAt = (own, shift, day = market.asOf) =>
    own.value(
      Float64Array.from(own.factors, (_, k) => quantlib.yields[k] + shift),
      day,
    );

  it.each(quantlib.bonds)(
    "has QuantLib's figures: $coupon of $maturity",
    ({ accrued, yield: rate, duration, shocked, ...terms }) => {
      const own = bond(terms).open(market);
      expect(own.describe()).toMatchObject({
        accrued: expect.closeTo(accrued, 9),
        yield: expect.closeTo(rate, 8),
        duration: expect.closeTo(duration, 6),
      });
      expect(100 * valueAt(own, 0)).toBeCloseTo(terms.price + accrued, 9);
      expect((100 * (valueAt(own, 0.01) - valueAt(own, 0))) / shocked).toBeCloseTo(1, 2);
    },
  );

  it("is worth par at the par yield, and keeps a coupon that it is paid", () => {
    const own = bond({ coupon: quantlib.yields[quantlib.tenors.indexOf(10)], maturity: "2034-01-02" }).open(market);
    expect(own.price).toBeCloseTo(100, 1.5);
    const paid = dayOf("2024-07-02");
    expect(valueAt(own, 0, paid + 0.5) - valueAt(own, 0, paid - 0.5)).toBeCloseTo(0.04 / 365, 4);
  });
});

it("a forward is struck at covered interest parity, and pays the difference", () => {
  const own = forward({ underlying: "USD", expiry: after(365), foreignRate: 0.05 }).open(
    marketOf("2024-01-02", 0.9, 0.03),
  );
  expect([priced(own, 0.9), priced(own, 1, after(400))]).toEqual([
    expect.closeTo(0, 14),
    expect.closeTo(1 - 0.9 * Math.exp(-0.02), 14),
  ]);
});
