// The daily routine. Each figure is set against a run of its own, or against the window's rows by hand.
import downside from "@tailfolio/downside-risk";
import { readReturns } from "@tailfolio/data";
import instruments from "@tailfolio/instruments";
import volatility from "@tailfolio/volatility";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { optimize, risk, riskModel } from "../src/index.js";
import { covariance, market, prices, rows, series, sum } from "./fixtures.js";

const plugins = [volatility, downside, instruments];
const model = { estimator: "sample", plugins };
const last = prices.at(-1);
const row = (account, name, quantity, more = {}) => ({ name, quantity, labels: { account }, ...more });
const own = [row("One", "A", 100), row("One", "B", 300), row("Two", "A", -40), row("Two", "C", 500)];
const holdings = { positions: own, cash: 2000 };
const put = row("Two", "A put", 1, {
  type: "option",
  underlying: "A",
  right: "put",
  strike: last.A,
  expiry: "2003-06-20",
  volatility: 0.3,
  exercise: "european",
});
const close = (value, digits = 6) => expect.closeTo(value, digits);
const lossesOf = ({ valueAtRisk, expectedShortfall }) => ({
  valueAtRisk: close(valueAtRisk),
  expectedShortfall: close(expectedShortfall),
});
const gainsOf = (quantities) =>
  rows.map((moves) => sum(["A", "B", "C"].map((name, j) => (quantities[name] ?? 0) * last[name] * moves[j])));

it("a run without its options has none of its keys, and one with them has the same forecast", async () => {
  const plain = await risk(prices, { plugins, holdings });
  const full = await risk(prices, {
    plugins,
    holdings,
    by: "account",
    hedge: "B",
    benchmark: "C",
    maxVar: 0.5,
    since: "previous",
  });
  expect(
    Object.keys(full)
      .filter((key) => !(key in plain))
      .sort(),
  ).toEqual(["breakdown", "change", "compliance", "diversification", "hedge", "relative"]);
  expect([full.forecast, full.contributions]).toEqual([plain.forecast, plain.contributions]);
});

describe.each([
  ["shares", own],
  ["shares and a put", [...own, put]],
])("with %s", (_, positions) => {
  const book = { ...model, holdings: { positions, cash: 2000 } };

  it("each account has the risk that it has alone, and its mean loss in the whole's tail", async () => {
    const { breakdown, diversification, money } = await risk(prices, { ...book, by: "Account" });
    const parts = breakdown.Account.filter(({ name }) => name !== "cash");
    for (const part of parts) {
      const alone = await risk(prices, {
        ...model,
        holdings: { positions: positions.filter(({ labels }) => labels.account === part.name), cash: 1e5 },
      });
      expect(part).toMatchObject(lossesOf(alone.money));
    }
    expect(sum(parts.map((part) => part.contribution))).toBeCloseTo(1, 9);
    expect(diversification.Account.expectedShortfall).toBeCloseTo(
      sum(parts.map((part) => part.expectedShortfall)) - money.expectedShortfall,
      6,
    );
  });

  it("a trade gives the risk of the book after it", async () => {
    const { afterTrade, value } = await risk(prices, { ...book, trade: { a: -30, B: 50 } });
    const after = await risk(prices, {
      ...model,
      holdings: {
        positions: [...positions, row("x", "A", -30), row("x", "B", 50)],
        cash: 2000 + 30 * last.A - 50 * last.B,
      },
    });
    expect([afterTrade.value, afterTrade.money]).toMatchObject([close(value), lossesOf(after.money)]);
  });

  it("no hedge near the best one leaves less variance", async () => {
    const riskOf = riskModel(prices, model);
    const { hedge } = await riskOf({ holdings: book.holdings, hedge: ["A", "C"] });
    for (const [a, c] of [
      [1, 0],
      [-1, 0],
      [0, 5],
      [0, -5],
    ]) {
      const trade = { A: hedge.quantities.A + a, C: hedge.quantities.C + c };
      expect((await riskOf({ holdings: book.holdings, trade })).afterTrade.money.volatility).toBeGreaterThan(
        hedge.money.volatility,
      );
    }
  });

  it("the change starts at the earlier run's figure, and adds up to today's", async () => {
    const [since, holdingsThen] = [
      market.dates[390],
      { positions: [row("One", "A", 150), ...positions.slice(1)], cash: 2000 },
    ];
    const then = await risk(prices, { ...model, holdings: holdingsThen, to: since, window: 300 });
    const kept = await risk(prices, { ...model, holdings: holdingsThen, window: 300 });
    const { change, money } = await risk(prices, { ...book, since, holdingsThen, window: 300 });
    const { before, prices: priced, forecast, trades, after } = change.expectedShortfall;
    expect([before, before + priced + forecast, after]).toEqual(
      [then, kept, { money }].map((each) => close(each.money.expectedShortfall)),
    );
    expect([before + priced + forecast + trades, change.gain, change.periods]).toEqual([
      close(after),
      close(kept.value - then.value),
      9,
    ]);
    expect(sum(change.positions.map((each) => each.after - each.before))).toBeCloseTo(after - before, 6);
  });
});

it("a part's share is its mean loss in the worst rows, also where two accounts cancel", async () => {
  const positions = [row("One", "A", 100), row("Two", "A", -100), row("Two", "B", 300)];
  const { breakdown } = await risk(prices, { ...model, holdings: { positions }, by: "account" });
  const [whole, part] = [gainsOf({ B: 300 }), gainsOf({ A: 100 })];
  const worst = [...whole.keys()].sort((a, b) => whole[a] - whole[b]).slice(0, 20);
  expect(breakdown.account.find(({ name }) => name === "One").contribution).toBeCloseTo(
    sum(worst.map((t) => part[t])) / sum(worst.map((t) => whole[t])),
    9,
  );
});

it("a name is found under another spelling, and one with no label is shown as such", async () => {
  const renamed = { ...market, assets: ["BRK/B", "B", "C"] };
  const { breakdown, findings } = await risk(renamed, {
    ...model,
    labels: { Sector: { "BRK.B": "Insurance", B: "Insurance" } },
    by: "sector",
  });
  expect(Object.fromEntries(breakdown.sector.map(({ name, value }) => [name, value]))).toEqual({
    Insurance: close(2 / 3),
    "no sector": close(1 / 3),
  });
  expect(findings).toContainEqual(expect.objectContaining({ code: "unlabelled", assets: ["C"] }));
});

it("a put that is not held can be tried as a trade", async () => {
  const { afterTrade, money } = await risk(prices, { ...model, holdings, trade: { positions: [put] } });
  const held = await risk(prices, { ...model, holdings: { positions: [...own, put], cash: 2000 } });
  expect([afterTrade.money, money]).toMatchObject([
    lossesOf(held.money),
    (await risk(prices, { ...model, holdings })).money,
  ]);
});

it("the gain since an earlier date counts a future's, and a put that expired meanwhile", async () => {
  const future = { name: "A future", type: "future", underlying: "A", multiplier: 10, quantity: -2 };
  const before = prices.at(-2);
  const { change } = await risk(prices, { ...model, holdings: { positions: [future], cash: 1e4 }, since: "previous" });
  expect(change.gain).toBeCloseTo(-20 * (last.A - before.A), 6);
  const expired = { ...put, strike: 2 * last.A, expiry: last.date };
  const holdingsThen = { positions: [...own, expired] };
  const then = await risk(prices, { ...model, holdings: holdingsThen, to: market.dates[394] });
  const now = await risk(prices, { ...model, holdings: { positions: own }, holdingsThen, since: market.dates[394] });
  expect(now.change.gain).toBeCloseTo(now.value + 100 * last.A - then.value, 6);
});

describe("limits", () => {
  it("that optimize obeys are met, and each that binds is breached once it is tighter", async () => {
    const limitsAt = (slack) => ({
      maxWeight: 0.45 * slack,
      groups: { ab: { assets: ["A", "B"], max: 0.6 * slack } },
      maxTrackingError: 0.5,
      maxRisk: { es: 0.2 },
    });
    const options = { ...model, benchmark: "A" };
    const { weights } = await optimize(market, { ...options, objective: "max-return", limits: limitsAt(1) });
    const at = async (slack) => (await risk(market, { ...options, weights, limits: limitsAt(slack) })).compliance;
    const [met, tight] = [await at(1), await at(0.999)];
    expect([met.breaches, tight.breaches]).toEqual([0, met.checks.filter(({ used }) => used > 0.9995).length]);
    expect(tight.breaches).toBeGreaterThan(0);
  });

  it("on VaR are set against the figures of the same run", async () => {
    const limits = {
      maxVar: 0.001,
      maxVarMoney: 1e6,
      maxRelativeVar: 2,
      maxVarBy: { account: 1e6, "account:two": 1 },
      limits: { maxGroup: { account: 0.9 } },
    };
    const { compliance, forecast, money, breakdown, value } = await risk(prices, {
      ...model,
      holdings,
      benchmark: "B",
      by: "account",
      ...limits,
    });
    const index = await risk(prices, { ...model, weights: { B: 1 } });
    const [one, two] = ["One", "Two"].map((name) => breakdown.account.find((part) => part.name === name));
    expect(Object.fromEntries(compliance.checks.map((check) => [check.name, [check.value, check.breached]]))).toEqual({
      VaR: [close(forecast.valueAtRisk), true],
      "VaR in money": [close(money.valueAtRisk), false],
      "VaR over the benchmark's": [close(forecast.valueAtRisk / index.forecast.valueAtRisk), false],
      "the VaR of the account One": [close(one.valueAtRisk), false],
      "the VaR of the account Two": [close(two.valueAtRisk), true],
      "the account One": [close(one.value / value), false],
      "the account Two": [close(two.value / value), false],
    });
  });
});

it.each([
  ["an asset", {}],
  ["an index outside the assets", { assets: ["A", "B"] }],
])("tracking error and beta against %s are the window's own", async (_, selection) => {
  const { relative } = await risk(market, { ...model, ...selection, weights: { A: 0.7, B: 0.3 }, benchmark: "C" });
  const [held, index] = [rows.map(([a, b]) => 0.7 * a + 0.3 * b), series(2)];
  const active = held.map((value, t) => value - index[t]);
  expect([relative.trackingError, relative.beta]).toEqual([
    close(Math.sqrt(252 * covariance(active, active))),
    close(covariance(held, index) / covariance(index, index)),
  ]);
  expect(sum(Object.values(relative.contributions)) + relative.unexplained).toBeCloseTo(1, 9);
  expect(relative.valueAtRisk / -active.toSorted((a, b) => a - b)[19]).toBeCloseTo(1, selection.assets ? 0.6 : 9);
});

it.each(["sample", "auto", "dcc"])("further levels, and no drift, under %s", async (estimator) => {
  const options = { plugins, estimator, holdings, horizon: 3, paths: 2000 };
  const { levels } = await risk(prices, { ...options, confidence: [0.99] });
  expect(levels[0].money).toEqual(lossesOf((await risk(prices, { ...options, alpha: 0.01 })).money));
  expect((await risk(prices, { ...options, expectedReturns: "zero" })).forecast.mean).toBeCloseTo(0, 12);
});

it("a shock to an exchange rate moves foreign shares, by either spelling", async () => {
  const csv = (header, cells) => [header, ...prices.map((each) => [each.date, ...cells(each)].join())].join("\n");
  // The share stands still in dollars but for a flicker, so that in euros it is the dollar.
  const sources = [
    { name: "prices.csv", content: csv("date,US", ({ B }) => [100 + B / 1e4]) },
    { name: "rates.csv", content: csv("date,EURUSD", ({ C }) => [C / 20]) },
  ];
  const data = await readReturns(sources, {
    baseCurrency: "EUR",
    currencies: { US: "USD" },
    exchangeRates: ["rates.csv"],
  });
  for (const portfolio of [{ holdings: { US: 10 } }, {}]) {
    const { stress, weights } = await risk(data, { ...model, ...portfolio, shock: [{ USD: -0.2 }, { EURUSD: 0.25 }] });
    expect([weights.US, ...stress.map((each) => each.return)]).toEqual([close(1), close(-0.2, 3), close(-0.2, 3)]);
  }
});

it("orders restore a mix to a share, never overdraw, and with purchases alone fill the furthest first", async () => {
  const riskOf = riskModel(prices, model);
  const count = fc.integer({ min: 1, max: 3000 });
  const target = { A: 0.5, B: 0.3, C: 0.2 };
  await fc.assert(
    fc.asyncProperty(
      fc.record({ A: count, B: count, C: count }),
      fc.integer({ min: 500, max: 200_000 }),
      fc.boolean(),
      async (held, deposit, buyOnly) => {
        const { rebalance, value } = await riskOf({ holdings: held, target, deposit, buyOnly });
        const dearest = Math.max(last.A, last.B, last.C);
        const { orders, cashLeft } = rebalance;
        expect(sum(orders.map(({ trade, price }) => trade * price)) + cashLeft).toBeCloseTo(deposit, 6);
        expect(cashLeft >= 0 && cashLeft < 2 * dearest).toBe(true);
        const fill = orders.map((order) => (order.target * order.price) / target[order.asset]);
        orders.forEach(({ trade, asset }, k) => {
          if (!buyOnly) expect(Math.abs(fill[k] - value - deposit) * target[asset]).toBeLessThan(2 * dearest);
          else if (trade !== 0) expect([trade > 0, fill[k] - Math.min(...fill) < 15 * dearest]).toEqual([true, true]);
        });
      },
    ),
    { numRuns: 40 },
  );
});

it.each([
  [{ holdings, by: "sector" }, /no label "sector".*account/],
  [{ holdings, trade: { AA: 1 } }, /AA is neither held nor in the data/],
  [{ weights: { A: 1 }, trade: { A: 1 } }, /no effect.*option trade, option holdings/],
  [{ holdings, since: "2030-01-01" }, /cannot be 2030-01-01/],
  [{ holdings, maxVarBy: { "account:Three": 1 } }, /Nothing has "Three"/],
  [{ maxVarMoney: 5 }, /needs the portfolio's value/],
  [{ confidence: 0.01 }, /Give 0.99/],
  [{ holdings, limits: { maxWieght: 0.1 } }, /maxWieght/],
])("refuses %#", (options, message) => expect(risk(prices, { ...model, ...options })).rejects.toThrow(message));
