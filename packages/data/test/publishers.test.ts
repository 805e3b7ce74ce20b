import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { writeWorkbook } from "../src/formats/workbook.js";
import { examineSources, readReturns, readRiskFree, readSideData, readWeights } from "../src/index.js";
import { PLAIN, RETURNS, byAsset, lines, read, refusal, weekdays } from "./files.js";

const DAYS = weekdays("2023-01-02", 129);
const closeOn = (date: string) => 100 + 20 * Math.sin(DAYS.indexOf(date) / 7);
const daily = (name: string, days = DAYS) => lines(`date,${name}`, ...days.map((date) => `${date},${closeOn(date)}`));
const lastIn = (month: string) => DAYS.findLast((date) => date.startsWith(month)) as string;
const MONTHS = ["2023-01", "2023-02", "2023-03", "2023-04", "2023-05", "2023-06"];
const monthly = (header = "Date,A") => lines(header, ...MONTHS.map((month) => `${month}-01,${closeOn(lastIn(month))}`));
const weekly = lines(
  "Date,A",
  ...DAYS.slice(0, 100).flatMap((date, t) => (t % 5 ? [] : `${date},${closeOn(DAYS[t + 4])}`)),
);
const near = (values: ArrayLike<number>) => Array.from(values, (value) => expect.closeTo(value, 10));
const warnings = ({ findings }: { findings: { level: string; code: string }[] }) =>
  findings.filter(({ level }) => level === "warning").map(({ code }) => code);

describe("periods that are dated by their first day", () => {
  it.each([monthly(), weekly])("earn what the same asset's daily closes do", async (content) => {
    const loaded = await read(content);
    const side = await readSideData({ name: "index.csv", content: daily("A") }, loaded.returns);
    expect([...side.series.values.data]).toEqual(near(loaded.returns.values.data));
    expect([...warnings(loaded), ...warnings(side)]).toEqual([]);
  });

  it("are converted at the rate of their last day", async () => {
    const sources = [
      { name: "a.csv", content: monthly() },
      { name: "fx.csv", content: daily("EURJPY") },
    ];
    const { returns } = await readReturns(sources, {
      baseCurrency: "EUR",
      currencies: { A: "JPY" },
      exchangeRates: "fx.csv",
    });
    expect([...returns.values.data]).toEqual(near([0, 0, 0, 0, 0]));
  });

  it("are no regressor before they have ended", async () => {
    const { returns } = await read(daily("B"));
    const { series } = await readSideData({ name: "a.csv", content: monthly() }, returns, { values: "levels" });
    expect(series.values.data[returns.dates.indexOf("2023-03-15")]).toBe(closeOn("2023-02-28"));
  });

  it("meet a daily file of the same download in an unfinished last month, with a warning", async () => {
    const { returns } = await read(`${monthly()}2023-06-14,99\n`);
    const side = await readSideData({ name: "i.csv", content: daily("A", DAYS.slice(0, 118)) }, returns);
    expect(side.series.values.data.at(-1)).toBeCloseTo(closeOn("2023-06-14") / closeOn("2023-05-31") - 1, 12);
    expect(warnings(side)).toEqual(["unfinished-period"]);
  });

  it("keep the file's dates in an inspection, in weights, and on request", async () => {
    const examined = await examineSources({ name: "a.csv", content: monthly() });
    expect(examined.inspection.series[0].last.date).toBe("2023-06-01");
    expect(examined.historyOf("A").dates).toEqual(MONTHS.map((month) => `${month}-01`));
    expect((await read(monthly())).returns.dates[0]).toBe("2023-02-28");
    expect((await read(monthly(), { dating: "day" })).returns.dates[0]).toBe("2023-02-01");
    const weights = await readWeights({
      name: "w.csv",
      content: lines("date,A", ...MONTHS.map((month) => `${month}-01,1`)),
    });
    expect(weights.dates[0]).toBe("2023-01-01");
  });

  it("are averages in FRED's series", async () => {
    expect(warnings(await read(monthly("observation_date,WTI")))).toEqual(["period-averages"]);
    expect(warnings(await read(monthly("observation_date,WTI"), { dating: "close" }))).toEqual([]);
    const sources = [
      { name: "a.csv", content: monthly() },
      { name: "fx.csv", content: monthly("DATE,EXJPUS") },
    ];
    const options = { baseCurrency: "USD", currencies: { A: "JPY" }, exchangeRates: "fx.csv" };
    expect(warnings(await readReturns(sources, options))).toEqual(["period-averages"]);
  });
});

describe("interest rates", () => {
  const annual = async (content: string, date: string) => {
    const { returns } = await read(daily("A", DAYS.slice(25)));
    const { rates } = await readRiskFree({ name: "rates.csv", content }, returns);
    return (1 + rates[returns.dates.indexOf(date)]) ** 252 - 1;
  };

  it("pays February's average in March", async () => {
    const content = lines("DATE,TB3MS", ...MONTHS.map((month, k) => `${month}-01,${k === 1 ? 5.25 : 1}`));
    expect(await annual(content, "2023-03-03")).toBeCloseTo(0.055, 3);
    expect(await annual(content, "2023-02-27")).toBeLessThan(0.011);
  });

  // A bill of 13 weeks at a discount of 5.25% costs 98.672917, and one of 52 weeks 94.691667.
  it.each([
    ["DTB3", (100 / 98.672917) ** (365 / 91) - 1],
    ["DTB1YR", (100 / 94.691667) ** (365 / 364) - 1],
    ["DGS3MO", 0.0531891],
    ["SOFR", 0.054667],
    ["rate", 0.0525],
  ])("reads 5.25 of %s as its publisher means it", async (name, expected) => {
    expect(await annual(lines(`date,${name}`, ...DAYS.map((date) => `${date},5.25`)), "2023-03-03")).toBeCloseTo(
      expected,
      5,
    );
  });
});

describe("exchange rates", () => {
  const table = (header: string, ...rows: string[]) =>
    lines(
      header,
      ...rows.flatMap((row) => ["2024-01-29", "2024-01-30", "2024-01-31"].map((date) => row.replace("@", date))),
    );
  it.each([
    table('"DATE","TIME PERIOD","US dollar/Euro (EXR.D.USD.EUR.SP00.A)"', '"@","@","1.25"'),
    table(
      "KEY,FREQ,CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE,DECIMALS",
      "x,D,GBP,EUR,@,0.8,4",
      "y,D,USD,EUR,@,1.25,4",
    ),
    table("KEY,TIME_PERIOD,OBS_VALUE", "EXR.D.USD.EUR.SP00.A,@,1.25"),
    table("BASE_CUR;QUOTE_CUR;UNIT_MULT;TIME_PERIOD;OBS_VALUE", "USD;NOK;0;@;10,0", "EUR;NOK;2;@;1250,0"),
    table("date,from,to,rate", "@,USD,EUR,0.8"),
    table("date,base,currency,value", "@,EUR,USD,1.25", "@,EUR,CHF,0.9"),
    table("date,pair,close", "@,GBPUSD,1.5", "@,EURUSD,1.25"),
  ])("reads %s", async (content) => {
    const sources = [
      { name: "a.csv", content: PLAIN },
      { name: "fx.csv", content },
    ];
    const { lastPrices } = await readReturns(sources, {
      baseCurrency: "EUR",
      currencies: ["*=USD"],
      exchangeRates: "fx.csv",
    });
    expect(lastPrices?.[0]).toBeCloseTo(99 * 0.8, 10);
  });
});

it("counts a delisting once in CRSP's current format", async () => {
  const rows = ["1,2020-01-31,0.1,", "1,2020-02-28,-0.05,", "1,2020-03-31,-0.44001,-0.3"];
  const last = async (header: string) =>
    (await read(lines(header, ...rows), { unit: "decimal" })).returns.values.data[2];
  expect(await last("PERMNO,MthCalDt,MthRet,DelRet")).toBe(-0.44001);
  expect(await last("PERMNO,date,RET,DLRET")).toBeCloseTo(0.55999 * 0.7 - 1, 12);
});

describe("a damaged archive", () => {
  it.each([0, 6] as const)("is refused or read right, whichever byte has changed, at level %i", async (level) => {
    const whole = zipSync({ "a.csv": new TextEncoder().encode(PLAIN) }, { level });
    expect(byAsset(await read(whole))).toEqual(RETURNS);
    for (let k = 0; k < whole.length; k++) {
      const reading = read(whole.map((byte, at) => (at === k ? byte ^ 1 : byte)));
      await reading.then(
        (loaded) => expect(byAsset(loaded)).toEqual(RETURNS),
        () => refusal(reading),
      );
    }
  });

  it("is refused when it is a workbook", async () => {
    const book = Buffer.from(
      await writeWorkbook([
        ["date", "A"],
        ["2024-01-30", 1234.5],
        ["2024-01-31", 1240],
      ]),
    );
    book[book.indexOf("1234.5")]++;
    expect(await refusal(read(book))).toContain("checksum");
  });
});

describe("a weight that is not known", () => {
  const weights = (...rows: string[]) => readWeights({ name: "w.csv", content: lines(...rows) }, { missing: ["n/a"] });
  it.each([
    [["date,A,B", "2024-01-30,0.5,0.5", "2024-01-31,n/a,0.5"]],
    [["date,A,B", "2024-01-30,NA,1", "2024-01-31,NA,1"]],
    [["date,ticker,weight", "2024-01-30,A,0.5", "2024-01-30,B,NaN"]],
    [["A,n/a", "B,0.5", "C,0.5"]],
    [["A,B,C", "0.5,null,0.5"]],
  ])("is refused in %j", async (rows) => expect(await refusal(weights(...rows))).toContain("in place of a weight"));

  it("is not an empty cell, a dash or the ticker NA", async () => {
    expect([...(await weights("date,NA,B,C", "2024-01-30,1,,-", "2024-01-31,0.2,0.4,0.4")).weights.data]).toEqual([
      1, 0, 0, 0.2, 0.4, 0.4,
    ]);
  });
});
