// Relations that any stated risk must keep, on markets and books drawn at random.
import { column, fromColumns } from "@tailfolio/core-linalg";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import downside from "@tailfolio/downside-risk";
import volatility from "@tailfolio/volatility";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { RUNS } from "../../../tools/testing/properties.js";
import { optimize, risk } from "../src/index.js";

const NAMES = ["A", "B", "C", "D"];
const plugins = [volatility, downside];
const seeds = fc.integer({ min: 1, max: 1e6 });
const sizes = (least) => fc.array(fc.integer({ min: least, max: 30 }), { minLength: 4, maxLength: 4 });
const columnsOf = (seed, periods = 600) => NAMES.map((_, j) => column(sampleReturns(periods, 4, seed).values, j));
const { dates } = sampleReturns(600, 1);
const tableOf = (columns, assets = NAMES) => ({
  assets,
  dates: dates.slice(0, columns[0].length),
  values: fromColumns(columns),
  kind: "simple",
  periodsPerYear: 252,
});
const named = (values, names = NAMES) => Object.fromEntries(values.map((value, j) => [names[j], value / 100]));
const crashed = (series, fall) => series.map((value, t) => (t === series.length - 1 ? -fall : value));
const holds = (numRuns, ...property) => fc.assert(fc.asyncProperty(...property), { numRuns: numRuns * RUNS });

describe.each(["auto", "sample", "dcc"])("under %s", (estimator) => {
  const ask = (data, weights, more = {}) => risk(data, { plugins, estimator, weights, ...more });
  const shortfall = async (...question) => (await ask(...question)).forecast.expectedShortfall;

  it("a share of shortfall is the slope of the shortfall", () =>
    holds(4, seeds, sizes(10), async (seed, held) => {
      const data = tableOf(columnsOf(seed));
      const times = (factor) => shortfall(data, named([factor * held[0], ...held.slice(1)]));
      const { forecast, contributions } = await ask(data, named(held));
      const slope = ((await times(1.1)) - (await times(0.9))) / 0.2 / forecast.expectedShortfall;
      expect(Math.abs(contributions.expectedShortfall.A - slope)).toBeLessThan(0.02);
    }));

  it("the order and the names of the columns, and the unit of money, do not matter", () =>
    holds(3, seeds, sizes(1), async (seed, [short, ...long]) => {
      const [columns, held, others] = [columnsOf(seed), [-short, ...long], ["X", "Z", "W", "Y"]];
      const one = await ask(tableOf(columns), named(held), { value: 1000 });
      const turned = tableOf(columns.toReversed(), others.toReversed());
      const other = await ask(turned, named(held, others), { value: 100_000 });
      expect(other.money.expectedShortfall / one.money.expectedShortfall / 100).toBeCloseTo(1, 3);
      expect(other.contributions.expectedShortfall.X).toBeCloseTo(one.contributions.expectedShortfall.A, 3);
    }));

  it("a crash in a column that is not held, or hardly, leaves the risk alone", () =>
    holds(4, seeds, sizes(10), fc.constantFrom(0, 0.001), async (seed, [a, b], dust) => {
      const [first, second, third] = columnsOf(seed);
      const without = await shortfall(tableOf([first, second], ["A", "B"]), named([a, b]));
      const beside = await shortfall(
        tableOf([first, second, crashed(third, 0.3)], ["A", "B", "C"]),
        named([a, b, dust]),
      );
      expect(Math.abs(beside / without - 1)).toBeLessThan(estimator === "dcc" ? 0.1 : 0.005);
    }));

  it("a position that is split in two keeps its risk", () =>
    holds(3, seeds, sizes(10), async (seed, [a, b, c]) => {
      const columns = columnsOf(seed).slice(0, 3);
      const whole = await shortfall(tableOf(columns, NAMES.slice(0, 3)), named([a, b, c]));
      const split = await shortfall(tableOf([...columns, columns[0]]), named([a / 2, b, c, a / 2]));
      expect(Math.abs(split / whole - 1)).toBeLessThan(0.15);
    }));

  it("shares that are owned outright lose less than they are worth", () =>
    holds(4, seeds, fc.integer({ min: 40, max: 90 }), sizes(10), async (seed, fall, [size]) => {
      const data = tableOf([crashed(columnsOf(seed)[0], fall / 100)], ["A"]);
      const { valueAtRisk, expectedShortfall } = (await ask(data, named([size]), { alpha: 0.001 })).forecast;
      expect(valueAtRisk).toBeLessThanOrEqual(expectedShortfall + 1e-12);
      expect(expectedShortfall).toBeLessThan(size / 100);
    }));

  it("a cap above the least shortfall is reached and kept, and one far below names that least", () =>
    holds(2, seeds, fc.constantFrom(1.002, 1.02, 1.1), async (seed, room) => {
      const data = tableOf(columnsOf(seed, 300));
      const best = (objective, limits) => optimize(data, { plugins, estimator, alpha: 0.02, objective, limits });
      const capped = (max) => best("max-return", { maxRisk: { "es:alpha=0.02": max } });
      const least = (await best("min-es:alpha=0.02")).forecast.expectedShortfall;
      expect((await capped(room * least)).forecast.expectedShortfall).toBeLessThan(room * least * 1.00001);
      const refusal = await capped(0.7 * least).catch(({ message }) => message);
      expect(Number(/no less than ([\d.]+)/.exec(refusal)[1]) / least).toBeCloseTo(1, 2);
    }));
});

it("among many assets, the shares of large and small positions are their slopes", async () => {
  const data = sampleReturns(400, 40);
  const held = data.assets.map((_, j) => (j === 0 ? 30 : 1 + j / 40));
  const ask = (j, factor) => risk(data, { plugins, weights: named(held.with(j, factor * held[j]), data.assets) });
  const { forecast, contributions } = await ask(0, 1);
  for (const [j, error] of [
    [0, 0.02],
    [1, 0.003],
  ]) {
    const [low, high] = [await ask(j, 0.9), await ask(j, 1.1)].map((result) => result.forecast.expectedShortfall);
    const slope = (high - low) / 0.2 / forecast.expectedShortfall;
    expect(Math.abs(contributions.expectedShortfall[data.assets[j]] - slope)).toBeLessThan(error);
  }
});

it("a share of a shortfall that nears the whole is still its slope", async () => {
  const [first, second] = columnsOf(3);
  const data = tableOf([crashed(first, 0.8), crashed(second, 0.4)], ["A", "B"]);
  const ask = (a) => risk(data, { plugins, estimator: "ewma:lambda=0.8", weights: named([a, 50]), alpha: 0.001 });
  const [low, here, high] = await Promise.all([49.5, 50, 50.5].map(ask));
  expect(here.forecast.expectedShortfall).toBeGreaterThan(0.6);
  const slope = (high.forecast.expectedShortfall - low.forecast.expectedShortfall) / 0.02;
  expect(here.contributions.expectedShortfall.A).toBeCloseTo(slope / here.forecast.expectedShortfall, 4);
});
