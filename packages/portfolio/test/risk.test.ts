import { backtest } from "@tailfolio/backtest";
import { defineEstimator, ellipticalForecast, sliceReturns } from "@tailfolio/core-plugin";
import { studentT } from "@tailfolio/core-stats";
import volatility, { ccc, sample } from "@tailfolio/volatility";
import { describe, expect, it } from "vitest";
import { equalWeight, optimize, risk, riskModel } from "../src/index.js";
import { covariance, market, mean, prices, rows, series, sum } from "./fixtures.js";

const estimator = sample();
const last = prices.at(-1);
const holdings = { A: 300, B: 200, C: -150 };
const value = 5000 + 300 * last.A + 200 * last.B - 150 * last.C;
const weights = ["A", "B", "C"].map((asset) => (holdings[asset] * last[asset]) / value);
const outcomes = (own) => rows.map((row) => sum(row.map((r, j) => r * own[j])));
/** 5% of 400 rows is 20. */
const shortfall = (own) =>
  -mean(
    outcomes(own)
      .sort((a, b) => a - b)
      .slice(0, 20),
  );
const ofHoldings = (options) => risk(prices, { estimator, holdings, cash: 5000, ...options });

describe("holdings", () => {
  it("give the loss in money, each position's part in it, and the change if it is sold", async () => {
    const result = await ofHoldings();
    expect(result.value).toBeCloseTo(value, 6);
    expect(result.money.expectedShortfall).toBeCloseTo(value * shortfall(weights), 6);
    const all = outcomes(weights);
    const tail = [...all.keys()].sort((s, t) => all[s] - all[t]).slice(0, 20);
    const { contributions, ifSold } = result;
    expect(contributions.expectedShortfall.B).toBeCloseTo(
      (-weights[1] * mean(tail.map((t) => rows[t][1]))) / shortfall(weights),
      9,
    );
    expect(contributions.variance.C).toBeCloseTo((weights[2] * covariance(series(2), all)) / covariance(all, all), 9);
    expect(ifSold.A.expectedShortfall).toBeCloseTo(shortfall(weights.with(0, 0)) - shortfall(weights), 12);
  });

  it("are valued at the prices of the last date chosen", async () => {
    const { holdings: held } = await ofHoldings({ to: market.dates[99] });
    expect(held.A.price).toBeCloseTo(prices[100].A, 9);
  });

  it.each([
    [{ holdings: { AA: 1 } }, /AA is not in the data \(did you mean "A"/],
    [{ weights: { A: 1 } }, /not both/],
    [{ stress: "1990..1991" }, /no return from 1990 to 1991/],
    [{ stress: "2001-02-30..2001-03-05" }, /Cannot read the stress/],
    [{ stress: "2001-06..2001-03" }, /ends before it starts/],
    [{ stress: "covd" }, /Did you mean "covid"/],
    [{ shock: { A: -20 } }, /give -0.2/],
    [{ paths: 1000 }, /only for a horizon/],
  ])("refuse %j", (options, message) => expect(ofHoldings(options)).rejects.toThrow(message));

  it("can change without a new fit, and get the answer that a new call gives", async () => {
    let fits = 0;
    const counting = { fit: (...given) => (fits++, estimator.fit(...given)) };
    const options = { estimator: counting, horizon: 3, paths: 500 };
    const riskOf = riskModel(prices, options);
    await riskOf({ weights: { A: 0.5 }, detail: ["fan"] });
    const second = await riskOf({ holdings, cash: 5000, detail: ["fan"] });
    expect(fits).toBe(1);
    expect(second).toEqual(await ofHoldings({ ...options, detail: ["fan"] }));
    expect(second.fan.quantiles.at(-1)[0]).toBeCloseTo(-second.forecast.valueAtRisk, 12);
  });
});

describe("stress", () => {
  const heldOver = (start, end) =>
    sum(["A", "B", "C"].map((asset, j) => weights[j] * (prices[end][asset] / prices[start][asset] - 1)));
  const period = `${market.dates[10]}..${market.dates[29]}`;

  it("replays a period outside the window and outside the dates chosen, in the order given", async () => {
    const { stress } = await ofHoldings({
      from: market.dates[300],
      stress: [{ shock: { A: 0, B: 0, C: 0.1 } }, period],
    });
    expect(stress[0].return).toBeCloseTo(0.1 * weights[2], 12);
    expect(stress[1]).toMatchObject({
      return: expect.closeTo(heldOver(10, 30), 12),
      money: expect.closeTo(value * heldOver(10, 30), 6),
    });
  });

  it("finds the worst stretch", async () => {
    const { stress } = await ofHoldings({ stress: "worst:7" });
    expect(stress[0].return).toBeCloseTo(Math.min(...rows.slice(6).map((_, t) => heldOver(t, t + 7))), 12);
    expect(stress[1].from > stress[0].to || stress[1].to < stress[0].from).toBe(true);
  });

  it("lets the others follow a shock by their betas, with a covariance or without", async () => {
    const bare = {
      fit: (...given) => ({
        forecast: () => ({
          assets: market.assets,
          horizon: 1,
          portfolio: estimator.fit(...given).forecast().portfolio,
        }),
      }),
    };
    const beta = covariance(outcomes(weights), series(0)) / covariance(series(0), series(0));
    for (const each of [estimator, bare])
      expect((await ofHoldings({ estimator: each, shock: { A: -0.2 } })).stress[0].return).toBeCloseTo(-0.2 * beta, 9);
  });

  it("fills in a holding that had no prices then, and says so", async () => {
    const mix = (t) => 1.5 * rows[t][0] - 0.5 * rows[t][1];
    const table = rows.map(([A, B], t) => ({ date: market.dates[t], A, B, NEW: t < 200 ? null : mix(t) }));
    const { stress, notes, observations } = await risk(table, { estimator, weights: { NEW: 1 }, stress: period });
    const wanted = rows.slice(10, 30).reduce((growth, _, k) => growth * (1 + mix(10 + k)), 1) - 1;
    expect([stress[0].return, stress[0].filled, observations]).toEqual([expect.closeTo(wanted, 9), ["NEW"], 400]);
    expect(notes.join()).toMatch(/NEW had no prices/);
  });

  it("keeps the window for a young holding, with its own risk and its relation to the rest", async () => {
    const own = (t) => 1.2 * rows[t][0] + rows[(t * 7) % 400][2];
    const table = (age) =>
      rows.map(([A, B], t) => ({ date: market.dates[t], A, B, NEW: t < 400 - age ? null : own(t) }));
    const volatility = async (age, weights) => {
      const { forecast, observations } = await risk(table(age), { estimator, weights });
      expect(observations).toBe(400);
      return forecast.volatility;
    };
    for (const weights of [
      { A: 0.9998, NEW: 0.0002 },
      { A: 0.1, NEW: 0.9 },
      { A: -1.2, NEW: 1 },
    ])
      expect(Math.abs((await volatility(100, weights)) / (await volatility(400, weights)) - 1)).toBeLessThan(
        Math.max(0.2 * weights.NEW, 0.001),
      );
    const account = { holdings: { NEW: 10 }, prices: { A: 1, B: 1, NEW: 1 } };
    const { leftOut, findings } = await optimize(table(100), { estimator, objective: "equal-weight", ...account });
    expect([leftOut, findings[0].code]).toEqual([undefined, "young-asset"]);
  });

  it("offers the crises that the data covers", async () => {
    expect((await ofHoldings({ stress: "crises" })).stress.map(({ name }) => name)).toEqual(["september-11"]);
  });
});

describe("a horizon", () => {
  const moments = () => ({
    mean: Float64Array.of(0.001),
    covariance: { rows: 1, columns: 1, data: Float64Array.of(4e-4) },
  });
  const plugin = (fit) => defineEstimator({ name: "theirs", description: "A stranger's", create: () => ({ fit }) })();
  const over = (each, horizon, paths = 40_000) => risk(market, { assets: ["A"], estimator: each, horizon, paths });
  /** Of the compounded return of independent periods. */
  const volatilityOf = (mu, variance, horizon) =>
    Math.sqrt(((1 + mu) ** 2 + variance) ** horizon - (1 + mu) ** (2 * horizon));

  it.each([undefined, studentT(8)])("compounds the draws of a plugin that knows nothing of it (%#)", async (shape) => {
    const { forecast, notes } = await over(
      plugin(({ assets }) => ({ forecast: () => ellipticalForecast(assets, moments, shape) })),
      10,
    );
    expect(forecast.volatility / volatilityOf(0.001, 4e-4, 10)).toBeCloseTo(1, 1.5);
    expect(forecast.mean).toBeCloseTo(1.001 ** 10 - 1, 2.7);
    expect(notes).toEqual([expect.stringMatching(/no dynamics/), expect.stringMatching(/assumes an expected return/)]);
  });

  it("follows a plugin's dynamics through `advance`", async () => {
    // Tomorrow's mean is today's return, so two periods sum to 2 e1 + e2.
    const after = (assets, mu) => ({
      forecast: () => ellipticalForecast(assets, () => ({ ...moments(), mean: Float64Array.of(mu) })),
      advance: ({ values }) => after(assets, values.data[0]),
    });
    const { forecast } = await over(
      plugin(({ assets }) => after(assets, 0)),
      2,
      10_000,
    );
    expect(forecast.volatility / (0.02 * Math.sqrt(5))).toBeCloseTo(1, 1.3);
  });

  it("compounds log returns to a simple one, and states a sampling error of the right size", async () => {
    const logs = { ...sliceReturns(market, 0), kind: "log" };
    const runs = await Promise.all(
      Array.from({ length: 30 }, (_, seed) => risk(logs, { assets: ["A"], estimator, horizon: 4, paths: 4000, seed })),
    );
    expect(mean(runs.map(({ forecast }) => forecast.mean))).toBeCloseTo(mean(series(0).map(Math.exp)) ** 4 - 1, 3.7);
    const figures = runs.map(({ forecast }) => forecast.expectedShortfall);
    const stated = mean(runs.map(({ simulation }) => simulation.standardErrors.expectedShortfall));
    expect(Math.abs(Math.log(stated / Math.sqrt(covariance(figures, figures))))).toBeLessThan(0.4);
  });
});

describe("a saved fit", async () => {
  const save = async (end, options) => {
    let saved;
    const result = await risk(sliceReturns(market, 0, end), {
      ...options,
      plugins: [volatility],
      saveFit: (fit) => (saved = fit),
    });
    return { result, saved: JSON.parse(JSON.stringify(saved)) };
  };
  const { saved } = await save(390, { estimator: ccc(), window: 300 });

  it("is carried over new rows to the figures of a backtest that kept its parameters", async () => {
    const strategies = [{ estimator: ccc(), objective: equalWeight() }];
    const study = await backtest(sliceReturns(market, 90), {
      window: 300,
      step: 1,
      refit: 100,
      strategies,
      compare: false,
    });
    const tomorrow = await save(391, { resume: saved });
    const later = await save(393, { resume: tomorrow.saved });
    const { valueAtRisk } = study.strategies[0].risk;
    expect(tomorrow.result.forecast.valueAtRisk).toBeCloseTo(valueAtRisk[1], 14);
    expect(later.result.forecast.valueAtRisk).toBeCloseTo(valueAtRisk[3], 14);
    const rolling = await risk(sliceReturns(market, 380, 393), { resume: saved, plugins: [volatility] });
    expect(rolling).toEqual(later.result);
  });

  /** Files of the first releases have no checksum. */
  const edited = (edit, hasChecksum = true) => {
    const copy = structuredClone({ ...saved, checksum: hasChecksum ? saved.checksum : undefined });
    edit(copy);
    return copy;
  };
  it("opens after its keys were reordered", async () => {
    const reordered = edited((fit) => (fit.state = Object.fromEntries(Object.entries(fit.state).reverse())));
    expect((await save(391, { resume: reordered })).result).toEqual((await save(391, { resume: saved })).result);
  });

  const revised = { ...market, values: { ...market.values, data: market.values.data.with(3 * 200 + 1, 0.03) } };
  it.each([
    [market, { assets: ["A", "B"] }, /lacks C/],
    [revised, {}, new RegExp(`B's return on ${market.dates[200]} was`)],
    [sliceReturns(market, 0, 380), {}, /no return on that date/],
    [market, { estimator: "dcc" }, /is of ccc, not of dcc/],
    [market, { window: 100 }, /window of 300/],
    [market, { resume: { ...saved, format: 2 } }, /format 2.*Upgrade/],
    [market, { resume: { ...saved, dates: saved.dates.slice(1) } }, /damaged/],
    [market, { resume: edited(({ state }) => (state.margins[0].point[1] *= 1.01)) }, /was edited/],
    [market, { resume: edited(({ state }) => (state.margins[0].point[3] = 1.7), false) }, /no .* model can have/],
    [
      market,
      { resume: edited((fit) => Object.assign(fit, { estimator: "dcc" }).state.point.push(0.5, 0.9), false) },
      /no model of corr/,
    ],
    [market, { resume: edited(({ returns }) => (returns.values[4] = -3), false) }, /B cannot have a return of -3/],
  ])("is refused where it does not match (%#)", (data, options, message) =>
    expect(risk(data, { resume: saved, plugins: [volatility], ...options })).rejects.toThrow(message),
  );
});
