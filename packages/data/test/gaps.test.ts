import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type ReadOptions, readReturns, returnsFromTable } from "../src/index.js";
import { inspectReadings } from "../src/inspect.js";
import { readSources } from "../src/dataset.js";
import { Notes } from "../src/notes.js";
import { PLAIN, byAsset, expectPlain, lines, notesOf, read, refusal, weekdays } from "./files.js";

/** B has the prices given, on weekdays from Monday 1 January 2024, and A has one every day. */
const beside = (B: (number | null)[], options?: ReadOptions) =>
  returnsFromTable({ date: weekdays("2024-01-01", B.length), A: B.map((_, t) => 100 + t), B }, options);
const none = (count: number) => Array<null>(count).fill(null);

async function inspect(content: string) {
  const notes = new Notes();
  return inspectReadings(await readSources(["table.csv"], () => content, {}, notes), {}, notes);
}

describe("gaps", () => {
  it("carries a price over a holiday, and says so", () => {
    const loaded = beside([50, null, 55]);
    expect(byAsset(loaded).B).toEqual([0, 0.1]);
    expect(notesOf(loaded)).toMatch(/Bridged 1 missing value.*at most 10 days.*B \(1\)/);
  });

  it("drops the holiday instead, if asked", () => {
    expect(byAsset(beside([50, null, 55], { holidays: "drop" }))).toEqual({ A: [0.02], B: [0.1] });
  });

  it("has no returns in a gap beyond the limit", () => {
    const loaded = beside([50, 55, null, null, null, 60, 66], { maxGap: 2 });
    expect(byAsset(loaded).B).toEqual([0.1, 0, 0, null, null, 0.1]);
    expect(notesOf(loaded)).toContain("Gaps too long to bridge");
  });

  it("keeps every date when an asset is listed late or delisted early", () => {
    const loaded = beside([null, null, 50, 55, ...none(10)]);
    expect(byAsset(loaded).B).toEqual([null, null, 0.1, 0, 0, 0, 0, 0, 0, ...none(4)]);
    expect(notesOf(loaded)).toMatch(/end early: B[^]*start late: B \(2024-01-04\)/);
    expect(loaded.lastPrices![1]).toBe(55);
  });

  it("never lets a later price change an earlier return", () => {
    const prices = fc.array(fc.option(fc.integer({ min: 90, max: 110 }), { freq: 2 }), { minLength: 3, maxLength: 30 });
    fc.assert(
      fc.property(prices, prices, prices, (past, one, other) => {
        const [first, second] = [one, other].map((future) =>
          byAsset(beside([...Array(70).fill(100), ...past, ...future], { input: "prices", maxGap: 3 })).B.slice(
            0,
            69 + past.length,
          ),
        );
        expect(first).toEqual(second);
      }),
    );
  });

  it("moves the weekends of a coin to Monday when it stands beside a stock", async () => {
    const days = Array.from({ length: 29 }, (_, t) => `2024-01-${String(t + 1).padStart(2, "0")},${100 + t}`);
    const coin = { name: "coin.csv", content: lines("date,close", ...days) };
    const stock = { name: "stock.csv", content: lines("date,close", ...days.filter((_, t) => t % 7 < 5)) };
    expect((await readReturns(coin)).returns.periodsPerYear).toBe(365);
    const both = await readReturns([coin, stock]);
    expect(both.returns.periodsPerYear).toBe(252);
    expect(byAsset(both).coin).toEqual(byAsset(both).stock);
  });
});

describe("dates and frequency", () => {
  it("takes the first return from the price before --from, and the last price at --to", async () => {
    expect(byAsset(await read(PLAIN, { from: "2024-01-31" }))).toEqual({ A: [-0.1], B: [0.2] });
    expect([...(await read(PLAIN, { to: "2024-01-30" })).lastPrices!]).toEqual([110, 45]);
    expect(await refusal(read(PLAIN, { from: "2025" }))).toContain("runs from 2024-01-29 to 2024-01-31");
  });

  it("resamples prices to each period's last, and compounds returns", () => {
    const date = weekdays("2024-01-01", 65);
    const monthly = returnsFromTable({ date, A: date.map((_, t) => 100 + t) }, { frequency: "monthly" });
    expect(monthly.returns).toMatchObject({ dates: ["2024-02-29", "2024-03-29"], periodsPerYear: 12 });
    expect(byAsset(monthly).A[0]).toBeCloseTo(143 / 122 - 1, 9);
    const weekly = returnsFromTable({ date, A: date.map(() => 0.01) }, { input: "returns", frequency: "weekly" });
    expect(weekly.returns.periodsPerYear).toBe(52);
    expect(byAsset(weekly).A).toEqual(Array(13).fill(0.0510100501));
  });

  it("refuses daily beside monthly data, naming the option that joins them", () => {
    const daily = Array.from({ length: 130 }, (_, t) => (t % 21 === 0 ? 50 + t / 21 : null));
    expect(() => beside(daily)).toThrow("A is daily, but B is monthly. Resample them to monthly");
  });
});

describe("suspect and impossible prices", () => {
  const calm = Array.from({ length: 30 }, (_, t) => 100 + (t % 3));

  it("warns of stale prices", () => {
    expect(notesOf(beside(calm.map((price, t) => (t > 9 && t < 17 ? 99 : price))))).toMatch(/stale.*B \(6 periods/);
    expect(notesOf(beside(calm))).not.toMatch(/stale|split/);
  });

  it("warns of a halving in calm times, but not amid turmoil", () => {
    const halved = calm.map((price, t) => (t < 15 ? price : price / 2));
    expect(notesOf(beside(halved))).toContain("unadjusted splits: B (-51% on 2024-01-22)");
    const turmoil = halved.map((price, t) => (t > 8 && t < 22 && t % 2 === 0 && t !== 14 ? 1.2 * price : price));
    expect(notesOf(beside(turmoil))).not.toContain("split");
  });

  it.each([
    ["a price of zero", `${PLAIN}2024-02-01,100,0\n2024-02-02,101,55\n`, "B has a price of 0 on 2024-02-01"],
    ["two prices on one date", `${PLAIN}2024-02-01,100,55\n2024-02-01,100,56\n`, "B has two values on 2024-02-01"],
  ])("refuses %s where it is used, and notes it when inspecting", async (_, content, cause) => {
    expect(await refusal(read(content))).toContain(cause);
    expectPlain(await read(content, { to: "2024-01-31" }));
    expect((await read(content, { assets: ["A"] })).returns.assets).toEqual(["A"]);
    expect(notesOf(await inspect(content))).toContain(cause);
  });

  it("keeps a repeated row once", async () => expectPlain(await read(`${PLAIN}2024-01-31,99,54\n`)));
});

describe("inspection", () => {
  it("gives values as the file has them, and statistics in decimals", async () => {
    const rows = weekdays("2024-01-01", 40).map((date, t) => `${date},${t % 2 ? 3 : -1}`);
    const { series, ...rest } = await inspect(lines("date,A", ...rows));
    expect(rest).toMatchObject({ input: "returns", unit: "percent", periodsPerYear: 252, periods: 40 });
    expect(series[0]).toMatchObject({ first: { date: "2024-01-01", value: -1 }, last: { value: 3 }, missing: 0 });
    // Two equally likely values have no skewness and a kurtosis of 1, so Jarque-Bera is 40 / 6 * (1 - 3)² / 4.
    expect(series[0].statistics).toMatchObject({
      mean: expect.closeTo(0.01, 12),
      kurtosis: expect.closeTo(1, 9),
      jarqueBera: { statistic: expect.closeTo(40 / 6, 9) },
    });
  });
});
