import { normal, seededRandom } from "@tailfolio/core-stats";
import { readColumns } from "@tailfolio/data";
import { expect, it } from "vitest";
import { testVar } from "../src/index.js";
import { market } from "./fixtures.js";

const { dates } = market;
const random = seededRandom(3);
const scale = dates.map((_, t) => 1000 + 600 * Math.sin(t / 3));
const gains = scale.map((size) => Number((size * normal(0, 1).quantile(random.uniform())).toFixed(2)));
const forecasts = scale.map((size) => Number((1.645 * size).toFixed(2)));
const failures = gains.filter((gain, t) => gain < -forecasts[t]).length;

const csv = (header, cells, separator = ",") =>
  readColumns({
    name: "desk.csv",
    content: [header, ...dates.map((date, t) => cells(date, t).join(separator))].join("\n"),
  });
const german = (value) => value.toLocaleString("de");

it("counts the failures, and gives Kupiec's statistic", async () => {
  const { coverage } = await testVar({ date: dates, valueAtRisk: forecasts, gain: gains }, { alpha: 0.05 });
  const logLikelihood = (rate) => failures * Math.log(rate) + (400 - failures) * Math.log(1 - rate);
  expect(coverage).toMatchObject({ failures, periods: 400, shortfall: null });
  expect(coverage.kupiec.statistic).toBeCloseTo(2 * (logLikelihood(failures / 400) - logLikelihood(0.05)), 10);
});

it.each([
  [
    "plain",
    () => csv("Date,VaR 95%,P&L", (date, t) => [date, forecasts[t], gains[t]]),
    {},
    /negative in P&L, and positive in VaR/,
  ],
  [
    "a negative VaR",
    () => csv("Date,PnL,VaR95", (date, t) => [date, gains[t], -forecasts[t]]),
    {},
    /negative in VaR95/,
  ],
  [
    "losses",
    () => csv("Date,1-day VaR (5%),Loss", (date, t) => [date, forecasts[t], -gains[t]]),
    {},
    /positive in Loss/,
  ],
  [
    "two levels",
    () => csv("d,VaR 99%,VaR 95%,Actual", (date, t) => [date, 2 * forecasts[t], forecasts[t], gains[t]]),
    { alpha: 0.05 },
    /VaR 95%/,
  ],
  [
    "German",
    () =>
      csv(
        "Datum;VaR;Ergebnis",
        (date, t) => [date.split("-").reverse().join("."), german(forecasts[t]), german(gains[t])],
        ";",
      ),
    { alpha: 0.05 },
    /Ergebnis/,
  ],
  [
    "per cent",
    () => csv("Date,VaR 95%,Return", (date, t) => [date, `${forecasts[t] / 1000}%`, gains[t] / 100_000]),
    {},
    /Return/,
  ],
  [
    "named columns",
    () => csv("Date,x,y", (date, t) => [date, forecasts[t], gains[t]]),
    { alpha: 0.05, varColumn: "x", gainColumn: "y" },
    /in y/,
  ],
])("reads a record: %s", async (_, read, options, reading) => {
  const { coverage, record } = await testVar(await read(), options);
  expect([coverage.alpha, coverage.failures, record.reading]).toEqual([0.05, failures, expect.stringMatching(reading)]);
});

it("sets a gain against an earlier row's VaR on request", async () => {
  const { coverage } = await testVar({ VaR: [...forecasts, 1], gain: [null, ...gains] }, { alpha: 0.05, lag: 1 });
  expect([coverage.periods, coverage.failures]).toEqual([400, failures]);
});

it("rejects a shortfall that is too low, and not the true one", async () => {
  const pValue = async (multiple) =>
    (await testVar({ VaR: forecasts, ES: scale.map((size) => multiple * size), gain: gains }, { alpha: 0.05 })).coverage
      .shortfall.pValue;
  expect([(await pValue(1.65)) < 0.01, (await pValue(2.063)) > 0.05]).toEqual([true, true]);
});

it.each([
  [{ VaR: forecasts, gain: gains }, {}, /Nothing says the level/],
  [{ "VaR 99%": forecasts, gain: gains }, { alpha: 0.05 }, /0.01, not 0.05/],
  [{ VaR: forecasts, "Actual P&L": gains, "Hypothetical P&L": gains }, { alpha: 0.05 }, /could be Actual P&L or Hyp/],
  [{ VaR: forecasts.map((each) => each / 1e5), gain: gains }, { alpha: 0.05 }, /not in one unit/],
])("refuses what it would have to guess: %#", (record, options, message) =>
  expect(testVar(record, options)).rejects.toThrow(message),
);
