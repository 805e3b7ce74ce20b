import { describe, expect, it } from "vitest";
import { readReturns, readSideData, readWeights, returnsFromTable, sideDataFromTable } from "../src/index.js";
import { PLAIN, byAsset, lines, notesOf, read, refusal, weekdays } from "./files.js";

const file = (name: string, ...rows: string[]) => ({ name, content: lines(...rows) });
const returnsOn = (date: string[]) =>
  returnsFromTable({ date, A: date.map((_, t) => 0.01 * (-1) ** t) }, { input: "returns" }).returns;
const side = async (...args: Parameters<typeof readSideData>) =>
  byAsset({ returns: (await readSideData(...args)).series, notes: [] });

describe("side data", () => {
  const days = weekdays("2024-01-01", 70);
  const index = (dates: string[]) =>
    file("index.csv", "date,IDX", ...dates.map((date) => `${date},${100 + days.indexOf(date)}`));

  it("carries a price over its own holiday, compounds over the returns', and does not outrun its file", async () => {
    const returns = returnsOn([0, 1, 2, 3, 5, 6, 7].map((t) => days[t]));
    const { IDX } = await side(index([0, 1, 3, 4, 5, 6].map((t) => days[t])), returns);
    expect(IDX).toEqual(
      [null, 0.01, 0, 2 / 101, 2 / 103, 1 / 105, null].map((value) => value && expect.closeTo(value, 9)),
    );
  });

  it("compounds days into months, and refuses months beside days", async () => {
    const months = returnsOn(["2024-02-29", "2024-03-29", "2024-04-30"]);
    expect((await side(index(days), months)).IDX).toEqual([
      expect.closeTo(143 / 122 - 1, 9),
      expect.closeTo(164 / 143 - 1, 9),
      expect.closeTo((99 + days.length) / 164 - 1, 9),
    ]);
    expect((await readSideData(index(days), months)).findings[0].code).toBe("unfinished-period");
    const monthly = file("f.csv", "date,IDX", "2023-12-29,100", "2024-01-31,101", "2024-02-29,102", "2024-03-29,103");
    expect(await refusal(readSideData(monthly, returnsOn(days)))).toContain(
      "f.csv: It is monthly, but the returns are daily",
    );
  });

  it("matches factors in per cent by their month", async () => {
    const factors = file(
      "F.CSV",
      "Made in 2024",
      "",
      ",Mkt-RF,SMB",
      "202401, 5.1,-3.0",
      "202402,-4.2, 2.5",
      "202403, 6.0,-4.0",
      "202404,-5.0, 3.0",
    );
    expect(await side(factors, returnsOn(["2024-01-31", "2024-02-29", "2024-03-28"]), { assets: ["SMB"] })).toEqual({
      SMB: [-0.03, 0.025, -0.04],
    });
  });

  it("takes a table in memory, by its dates or else row by row", () => {
    const returns = returnsOn(days.slice(1, 4));
    const { values } = returns;
    expect(sideDataFromTable(returnsOn(days.slice(1, 9)), returns).series.values).toEqual(values);
    expect(sideDataFromTable({ F: values.data }, returns, { input: "returns" }).series.values).toEqual(values);
    expect(() => sideDataFromTable({ F: [0.01, -0.01] }, returns)).toThrow("2 rows");
  });

  it("takes levels as last known, and never from a later date", async () => {
    const levels = file("vix.csv", "date,VIX", `${days[1]},14`, `${days[2]},-3`, `${days[4]},20`);
    expect((await side(levels, returnsOn(days.slice(0, 5)), { values: "levels" })).VIX).toEqual([null, 14, -3, -3, 20]);
    expect(await refusal(readSideData(levels, returnsOn(weekdays("2020-01-01", 5))))).toContain("covers none");
  });
});

describe("currencies", () => {
  const prices = { name: "prices.csv", content: PLAIN };
  const rates = (header: string, ...rows: (number | string)[]) =>
    file("fx.csv", `date,${header}`, ...rows.map((row, t) => `2024-01-${29 + t},${row}`));
  const convert = (fx: ReturnType<typeof file>, options = {}) =>
    readReturns([prices, fx], { baseCurrency: "USD", currencies: { A: "EUR" }, exchangeRates: "fx.csv", ...options });
  const inDollars = byAsset(
    returnsFromTable({ A: [100 * 1.25, 110 * 1.6, 99 * 2], B: [50, 45, 54] }, { input: "prices" }),
  );

  it.each([
    ["EURUSD", [1.25, 1.6, "2.0"], undefined],
    ["USD/EUR", [0.8, 0.625, 0.5], undefined],
    ["EUR=X", [0.8, 0.625, 0.5], undefined],
    ["DEXUSEU", [1.25, 1.6, "2.0"], undefined],
    ["usd per eur", [1.25, 1.6, "2.0"], undefined],
    ["EUR", [1.25, 1.6, "2.0"], "in-USD"],
    ["USD", [1.25, 1.6, "2.0"], "per-EUR"],
    ["EURJPY,USDJPY", ["125,100", "160,100", "220,110"], undefined],
  ])("converts returns and last prices by %s", async (header, rows, rateQuotes) => {
    const loaded = await convert(rates(header, ...rows), { rateQuotes });
    expect(byAsset(loaded)).toEqual(inDollars);
    expect([...loaded.lastPrices!]).toEqual([expect.closeTo(198, 9), 54]);
    expect(loaded.currency!.rates.EUR).toBeCloseTo(2, 12);
    expect(notesOf(loaded)).toMatch(/No currency is known for B[^]*was read as \w+ per \w+: on 2024-01-31/);
  });

  it("turns pence into pounds without a file of rates", async () => {
    expect([...(await read(PLAIN, { baseCurrency: "gbp", currencies: ["*=GBX", "B=GBP"] })).lastPrices!]).toEqual([
      0.99, 54,
    ]);
  });

  it.each([
    ['rateQuotes: "per-USD"', rates("EUR", 1.25, 1.6, 2), {}],
    ["other way round", rates("JPY/USD", 140, 141, 142), {}],
    ["no exchange rate from EUR to USD", rates("GBPUSD", 1.25, 1.6, 2), {}],
    ["shortly before 2024-01-29", rates("EURUSD", "", 1.6, 2), {}],
    ['given for "C"', rates("EURUSD", 1.25, 1.6, 2), { currencies: ["C=EUR"] }],
    ["option baseCurrency", rates("EURUSD", 1.25, 1.6, 2), { baseCurrency: undefined }],
  ])("refuses with %s", async (message, fx, options) => expect(await refusal(convert(fx, options))).toContain(message));
});

describe("dated weights", () => {
  it.each([
    ["wide", ["date,LOW,OPEN", "2024-03-28,1,", "2024-01-31,0.6,0.4"]],
    ["in per cent", ["date;LOW;OPEN", "31.01.2024;60;40", "28.03.2024;100;0"]],
    [
      "long",
      ["My mix", "Date,Ticker,Price,Weight", "2024-01-31,LOW,9,60%", "2024-01-31,OPEN,9,40%", "2024-03-28,LOW,9,100%"],
    ],
  ])("are read %s", async (_, rows) => {
    const { assets, dates, weights } = await readWeights(file("w.csv", ...rows));
    expect([assets, dates, [...weights.data]]).toEqual([
      ["LOW", "OPEN"],
      ["2024-01-31", "2024-03-28"],
      [0.6, 0.4, 1, 0],
    ]);
  });

  it.each([[["asset,weight", "A,60%", "B,40%", "Total,100%"]], [["A,B", "0.6,0.4"]], [["A;0,6", "B;0,4"]]])(
    "may be one fixed mix: %s",
    async (rows) => {
      const { assets, dates, weights } = await readWeights(file("w.csv", ...rows));
      expect([assets, dates, [...weights.data]]).toEqual([["A", "B"], [], [0.6, 0.4]]);
    },
  );

  it("are not amounts of money", async () => {
    expect(await refusal(readWeights(file("w.csv", "date,A,B", "2024-01-31,60000,40000")))).toContain(
      "amounts of money",
    );
  });
});
