// Instruments through the library's front door, against arithmetic that is done here.
import { dayOf, defineInstrument, definePlugin, z } from "@tailfolio/core-plugin";
import { normalCdf } from "@tailfolio/core-stats";
import { readBook, readLevels, readReturns, simulatedMarket } from "@tailfolio/data";
import { loadLevels, loadReturns } from "@tailfolio/data/node";
import { backtest, optimize, risk } from "@tailfolio/portfolio";
import { formatResult, reportFiles } from "@tailfolio/report";
import { describe, expect, it } from "vitest";
import { hasRealData, realData } from "../../../tools/testing/real-data.js";
import { covariance } from "../../portfolio/test/fixtures.js";
import { plugins } from "../src/index.js";

const ROWS = 400;
const shocks = simulatedMarket({ assets: 4, periods: ROWS }).values.data;
const isoOf = (day) => new Date(day * 86_400_000).toISOString().slice(0, 10);
const TODAY = dayOf("2024-03-15");
const dates = Array.from({ length: ROWS + 1 }, (_, t) =>
  isoOf(TODAY - 7 * Math.floor((ROWS - t) / 5) - ((ROWS - t) % 5)),
);
const moveOf = {
  A: (t) => shocks[4 * t],
  vix: (t) => -4 * shocks[4 * t] + shocks[4 * t + 1],
  fx: (t) => shocks[4 * t + 2] / 3,
};
/** It ends at `last`. */
const path = (last, move) =>
  dates.map((_, t) => dates.slice(t, -1).reduce((level, _, k) => level / (1 + move(t + k)), last));
const yields = dates.map((_, t) => 4 + dates.slice(t, -1).reduce((sum, _, k) => sum - 5 * shocks[4 * (t + k) + 3], 0));
const file = (name, header, ...columns) => ({
  name,
  content: [header, ...dates.map((date, t) => [date, ...columns.map((own) => own[t])].join())].join("\n"),
});
const prices = file("p.csv", "date,A", path(100, moveOf.A));
const data = await readReturns(prices);
const vix = await readLevels(file("vix.csv", "date,VIX", path(20, moveOf.vix)));
const curve = await readLevels(
  file(
    "c.csv",
    "observation_date,DGS6MO,DGS2,DGS10",
    yields,
    yields.map((each, t) => (t % 50 === 7 ? "." : each)),
    yields,
  ),
);

const PUT = {
  name: "put",
  type: "option",
  quantity: 2,
  underlying: "A",
  right: "put",
  strike: 98,
  expiry: "2024-06-14",
  exercise: "european",
  volatility: 0.25,
};
const SHARES = { name: "A", quantity: 200 };
const NOTE = { name: "note", type: "bond", quantity: 1e5, coupon: 0.04, maturity: "2034-03-15" };
const riskOf = (positions, more, table = data) =>
  risk(table, { plugins, estimator: "sample", holdings: { positions }, ...more });
function put(spot, volatility = 0.25, days = 91) {
  const deviation = volatility * Math.sqrt(days / 365);
  const above = Math.log(spot / 98) / deviation + deviation / 2;
  return 98 * normalCdf(deviation - above) - spot * normalCdf(-above);
}
const shortfall = (gain) =>
  -Array.from({ length: ROWS }, (_, t) => gain(t))
    .sort((a, b) => a - b)
    .slice(0, ROWS / 20)
    .reduce((a, b) => a + b) /
  (ROWS / 20);
const LEFT = 91 - 365 / 252;

describe("a book with instruments", () => {
  it("is revalued with its volatility in each scenario, by position", async () => {
    const own = (t) => 200 * (put(100 * (1 + moveOf.A(t)), 0.25 * (1 + moveOf.vix(t)), LEFT) - put(100));
    const ofShares = (t) => 20_000 * moveOf.A(t);
    const period = `${dates[101]}..${dates[120]}`;
    const result = await riskOf([SHARES, PUT], {
      impliedVolatility: { A: vix },
      stress: [period, { shock: { A: -0.1, "A volatility": 0.5 } }],
    });
    const whole = shortfall((t) => own(t) + ofShares(t));
    expect(result.money.expectedShortfall).toBeCloseTo(whole, 6);
    expect(result.value * result.ifSold.put.expectedShortfall).toBeCloseTo(shortfall(ofShares) - whole, 6);
    const series = [own, (t) => own(t) + ofShares(t)].map((gain) => Array.from({ length: ROWS }, (_, t) => gain(t)));
    expect(result.contributions.variance.put).toBeCloseTo(covariance(...series) / covariance(series[1], series[1]), 9);
    expect(result.contributions.expectedShortfall.put).toBeLessThan(0);
    const [price, level] = [path(1, moveOf.A), path(1, moveOf.vix)].map((levels) => levels[120] / levels[100]);
    const gain = (growth, volatility) => 20_000 * (growth - 1) + 200 * (put(100 * growth, volatility) - put(100));
    expect(result.stress.map(({ money }) => money)).toEqual([
      expect.closeTo(gain(price, 0.25 * level), 6),
      expect.closeTo(gain(0.9, 0.375), 6),
    ]);
    expect(result.sensitivities.vega).toBeCloseTo(200 * (put(100, 0.255) - put(100, 0.245)), 2);
    expect(result.findings.filter(({ level }) => level === "warning")).toEqual([]);
  });

  it.each(["auto", "ewma", "ccc", "collapse", "markov"])(
    "has nearly the shares' own risk with a tiny option, under %s",
    async (estimator) => {
      const [alone, both] = [
        await riskOf([SHARES], { estimator }),
        await riskOf([SHARES, { ...PUT, quantity: 0.001 }], { estimator, paths: 5000 }),
      ];
      expect(both.money.valueAtRisk / alone.money.valueAtRisk).toBeCloseTo(1, 2);
    },
  );

  it("pays off at the prices of an expiry within the horizon", async () => {
    const sure = { ...PUT, right: "call", strike: 1, expiry: isoOf(TODAY + 3) };
    const [expiring, shares] = [
      await riskOf([sure], { horizon: 20, paths: 20_000 }),
      await riskOf([SHARES], { horizon: 2, paths: 20_000 }),
    ];
    expect(expiring.money.volatility / shares.money.volatility).toBeCloseTo(1, 1);
  });

  it("gives futures alone their risk in money", async () => {
    const result = await riskOf([{ name: "A", type: "future", quantity: -3, multiplier: 50 }]);
    expect([result.value, result.capital]).toEqual([0, 15_000]);
    expect(result.money.expectedShortfall).toBeCloseTo(
      shortfall((t) => -15_000 * moveOf.A(t)),
      8,
    );
    expect(formatResult(result)).toContain(`loss is ${Math.round(result.money.expectedShortfall)} (`);
  });

  it("moves rates by differences, with a bond's duration", async () => {
    const { money, positions, sensitivities, stress, value } = await riskOf([NOTE], {
      curve,
      shock: { rates: 0.0001 },
    });
    const point = -1e-4 * positions[0].duration * value;
    expect(stress[0].money / point).toBeCloseTo(1, 2);
    expect(Object.values(sensitivities.basisPoint).reduce((a, b) => a + b) / point).toBeCloseTo(1, 2);
    expect(
      money.expectedShortfall / shortfall((t) => 500 * shocks[4 * t + 3] * point + (0.04 * value) / 252),
    ).toBeCloseTo(1, 1.5);
  });

  it("values a foreign option in its own currency, and hedges cash with a forward", async () => {
    const options = { baseCurrency: "EUR", currencies: { A: "USD" }, exchangeRates: ["r.csv"] };
    const euros = await readReturns([prices, file("r.csv", "date,USDEUR", path(0.9, moveOf.fx))], options);
    const gain = (t) => 180 * ((1 + moveOf.fx(t)) * put(100 * (1 + moveOf.A(t)), 0.25, LEFT) - put(100));
    expect((await riskOf([PUT], {}, euros)).money.expectedShortfall).toBeCloseTo(shortfall(gain), 6);
    const hedged = [
      { name: "USD", quantity: 1e6 },
      { name: "hedge", type: "forward", quantity: -1e6, underlying: "USD", expiry: "2024-06-14" },
    ];
    expect((await riskOf(hedged, {}, euros)).money.volatility).toBeLessThan(1e-6);
  });

  it("takes a stranger's instrument to the report", async () => {
    const create = ({ underlying }) => ({
      open: (market) => ({ factors: [market.price(underlying).name], value: ([spot]) => spot * spot }),
    });
    const square = defineInstrument({
      name: "square",
      description: "The price squared",
      options: { underlying: z.string() },
      create,
    });
    const all = [...plugins, definePlugin({ name: "theirs", apiVersion: 1, instruments: [square] })];
    const result = await riskOf([{ name: "A", type: "square", quantity: 1 }], { plugins: all, detail: true });
    const gain = (t) => 1e4 * ((1 + moveOf.A(t)) ** 2 - 1);
    expect(result.money.expectedShortfall).toBeCloseTo(shortfall(gain), 8);
    expect(result.record.realised.at(-1) * 1e4).toBeCloseTo(gain(ROWS - 1), 1);
    expect([result.profiles[0].gains[0], result.fan.periods.at(-1)]).toEqual([expect.closeTo(-5100, 6), 21]);
    expect((await reportFiles(result)).get("report.html")).toContain("Gain against a move in A");
  });

  it("is refused once, with what each position lacks", () =>
    expect(
      riskOf([
        { ...PUT, strike: undefined, right: undefined },
        NOTE,
        { ...PUT, name: "old", expiry: "2024-03-15" },
        { name: "A", quantity: 1, strike: 3 },
      ]),
    ).rejects.toThrow(
      /put is an option, and needs its right and strike; note is a bond, and needs a curve.*old expired on 2024-03-15.*A has the key strike/,
    ));

  it("hedges with futures, which take none of the budget", async () => {
    const holdings = {
      positions: [SHARES, { name: "hedge", type: "future", underlying: "A", multiplier: 10, quantity: -5 }],
    };
    const limits = { bounds: { hedge: { min: -3, max: 3 } } };
    const { weights, trades } = await optimize(data, {
      plugins,
      estimator: "sample",
      objective: "min-es",
      holdings,
      limits,
    });
    expect(weights).toEqual({ A: expect.closeTo(1, 7), hedge: expect.closeTo(-1, 6), financing: expect.closeTo(1, 6) });
    expect([trades.orders.map(({ trade }) => trade), trades.cashLeft]).toEqual([[0, -15], expect.closeTo(0, 6)]);
  });

  it("is sized for the least shortfall within a budget, and is not backtested", async () => {
    const holdings = { positions: [SHARES, { ...PUT, quantity: 0 }] };
    const limits = { bounds: { put: { max: 0.02 } } };
    const { weights, forecast, trades } = await optimize(data, {
      plugins,
      estimator: "sample",
      objective: "min-es",
      holdings,
      limits,
    });
    const gain = (t) => 0.98 * moveOf.A(t) + 0.02 * (put(100 * (1 + moveOf.A(t)), 0.25, LEFT) / put(100) - 1);
    expect([weights.put, forecast.expectedShortfall]).toEqual([
      expect.closeTo(0.02, 7),
      expect.closeTo(shortfall(gain), 7),
    ]);
    expect(trades.orders[1]).toMatchObject({ asset: "put", price: expect.closeTo(100 * put(100), 6), trade: 1 });
    await expect(backtest(data, { plugins, holdings })).rejects.toThrow(/past prices of put/);
  });
});

describe("a statement", () => {
  const rowOf = async (content) => (await readBook({ name: "p.csv", content })).positions[0];

  it.each([
    "MSFT  240621P00402500",
    "-MSFT240621P402.5",
    ".MSFT240621P402.5",
    "MSFT_062124P402.5",
    "MSFT 06/21/2024 402.50 P",
    "MSFT 21JUN24 402.5 P",
    "MSFT Jun 21 '24 $402.50 Put",
    "MSFT JUN 21 2024 402.5 PUT",
    "MSFT 240621 P 402.50",
    "MSFT US 06/21/24 P402.5 Equity",
    "MSFT P402.50 21JUN24",
    "PUT (MSFT) MICROSOFT CORP JUN 21 24 $402.5 (100 SHS)",
    "MSFT Jun24 402.5 Put",
  ])("spells an option as %s", async (symbol) =>
    expect(await rowOf(`Symbol,Quantity,Price,Value\n"${symbol}",-2,3.5,-700`)).toMatchObject({
      type: "option",
      underlying: "MSFT",
      right: "put",
      strike: 402.5,
      expiry: "2024-06-21",
    }),
  );

  it.each([
    "UST 1.75 11/15/29",
    "T 1 3/4 11/15/29",
    "T 1¾ 11/15/29",
    "UNITED STATES TREAS NTS 1.75000% DUE 11/15/2029 DTD 11/15/2019",
    "1,750% Bund 15.11.2029",
    "US Treasury Note 1.75% Nov 15, 2029",
  ])("describes a bond as %s", async (name) =>
    expect(await rowOf(`Description,Quantity,Price,Value\n"${name}",20,90.5,18100`)).toMatchObject({
      type: "bond",
      quantity: 20_000,
      coupon: 0.0175,
      maturity: "2029-11-15",
    }),
  );

  it("gives terms in columns, and its values check them", async () => {
    const header =
      "Symbol,Type,Quantity,Price,Value,Strike,Expiry,Multiplier,Coupon,Maturity\nA,Stock,10,100,1000,,,,,\n";
    const valued = async (rows) =>
      risk(data, {
        plugins,
        estimator: "sample",
        curve,
        holdings: await readBook({ name: "p.csv", content: header + rows }),
      });
    const { positions } = await valued(
      "A,Put,6,4,240,98,20240614,10,,\nA,Future,1,100.4,0,,,50,,\nX1,Bond,5000,99,4950,,,,4,03/15/2030",
    );
    expect(positions.map(({ name, value }) => [name, value])).toEqual([
      ["A", 1000],
      ["A 2024-06-14 98 put", expect.closeTo(240, 9)],
      ["A future", 0],
      ["X1", expect.closeTo(4950, 6)],
    ]);
    await expect(valued("A,Put,6,4,2400,98,20240614,10,,")).rejects.toThrow(/stated value of 2,400/);
    await expect(valued("A,Put,60,4,24000,,,,,")).rejects.toThrow(/needs its strike and expiry/);
  });
});

describe.skipIf(!hasRealData)("auto's 95% VaR, out of sample in the 500 days to November 2020", () => {
  const optionOf = (right, strike, quantity) => ({
    ...PUT,
    name: right,
    underlying: "SP500",
    expiry: "2021-02-26",
    right,
    strike,
    quantity,
  });
  const bondOf = (years, quantity) => ({
    ...NOTE,
    name: `${years} years`,
    maturity: `${2020 + years}-11-15`,
    coupon: 0.01,
    quantity,
  });
  it.each([
    ["a protective put", [{ name: "SP500", quantity: 100 }, optionOf("put", 3450, 1)]],
    ["a short straddle", [optionOf("put", 3620, -1), optionOf("call", 3620, -1)]],
    ["a ten-year note", [bondOf(10, 1e6)]],
    ["a steepener", [bondOf(2, 4.8e6), bondOf(10, -1e6)]],
  ])("holds for %s", { timeout: 120_000 }, async (_, positions) => {
    const index = await loadReturns(realData("clean/sp500-nasdaq-daily-prices.csv"), {
      assets: ["SP500"],
      from: "2014",
      to: "2020-11-30",
    });
    const market =
      positions[0].type === "bond"
        ? { curve: await loadLevels(realData("side/treasury-par-yield-curve-1990-2023.csv")) }
        : { impliedVolatility: { SP500: await loadLevels(realData("side/cboe-VIX_History.csv")) } };
    const { recordCoverage } = await riskOf(
      positions,
      { estimator: "auto", window: 1000, paths: 2000, detail: ["record"], ...market },
      index,
    );
    expect(recordCoverage.periods).toBe(500);
    expect(recordCoverage.kupiec.pValue).toBeGreaterThan(0.01);
  });
});
