import { seededRandom } from "@tailfolio/core-stats";
import { describe, expect, it } from "vitest";
import { readReturns, returnsFromTable } from "../src/index.js";
import { byAsset, lines, notesOf, read, refusal, weekdays } from "./files.js";

function walk(count: number, seed = 1, size = 0.01) {
  const random = seededRandom(seed);
  let price = 80;
  return Array.from({ length: count }, () => Number((price *= 1 + size * random.normal()).toFixed(4)));
}
const dates = weekdays("2024-03-04", 40);
const closes = walk(41);
const expected = byAsset(returnsFromTable({ date: dates, table: closes.slice(1) }));
const bars = dates.map((date, t) => {
  const [o, c] = [closes[t], closes[t + 1]];
  const [h, l] = [(Math.max(o, c) + 0.2).toFixed(4), (Math.min(o, c) - 0.2).toFixed(4)];
  return { date, ms: Date.parse(date), o, h, l, c, v: 1000 + ((t * 37) % 11) };
});

describe("bars", () => {
  type Bar = (typeof bars)[number];
  it.each<[string, string | undefined, (bar: Bar) => unknown[]]>([
    ["one-letter names", "v,o,c,h,l,t", (b) => [b.v, b.o, b.c, b.h, b.l, b.ms]],
    ["capitals and seconds", "C,H,L,O,T", (b) => [b.c, b.h, b.l, b.o, b.ms / 1000]],
    ["milliseconds and no header", undefined, (b) => [b.ms, b.o, b.h, b.l, b.c, b.v, b.ms + 86_399_999, 0]],
    ["a change to microseconds", undefined, (b) => [b.date < "2024-04" ? b.ms : `${b.ms}000`, b.o, b.h, b.l, b.c]],
    ["thousands separators", undefined, (b) => [`"${b.ms.toLocaleString("en")}"`, b.o, b.h, b.l, b.c]],
    ["low before high", undefined, (b) => [b.ms / 1000, b.l, b.h, b.o, b.c, b.v]],
    ["close before high", undefined, (b) => [b.ms, b.o, b.c, b.h, b.l, b.v]],
    ["a terminal's date and time", undefined, (b) => [b.date.replaceAll("-", "."), "00:00", b.o, b.h, b.l, b.c, b.v]],
    ["a time without colons", undefined, (b) => [`${b.date.replaceAll("-", "")} 160000`, b.o, b.h, b.l, b.c, b.v]],
    ["names in another language", "Tarih,Acilis,Yuksek,Dusuk,Kapanis", (b) => [b.date, b.o, b.h, b.l, b.c]],
  ])("reads the close under %s", async (_, header, cells) => {
    const loaded = await read(lines(...(header ? [header] : []), ...bars.map((bar) => cells(bar).join(","))));
    expect(byAsset(loaded)).toEqual(expected);
    expect(loaded.returns.dates).toEqual(dates.slice(1));
  });

  it("takes O, H, L and C for tickers where they are no bars", () => {
    const [O, H, L, C] = [1, 2, 3, 4].map((seed) => walk(40, seed));
    expect(returnsFromTable({ date: dates, O, H, L, C }).returns.assets).toEqual(["O", "H", "L", "C"]);
    const ordered = dates.map((date, t) => [date, O[t], H[t] + 60, L[t] - 40, C[t]]);
    expect(returnsFromTable(ordered).returns.assets).toHaveLength(4);
  });

  it.each([
    ["one stamp", "time,close", (date: string, time: string) => `${date} ${time}`],
    [
      "two columns",
      "<DATE>,<TIME>,<CLOSE>",
      (date: string, time: string) => `${date.replaceAll("-", "")},${time.replace(":", "")}00`,
    ],
    ["Unix time", "timestamp,close", (date: string, time: string) => String(Date.parse(`${date}T${time}Z`))],
  ])("takes each day's last intraday price, in any order, from %s", async (_, header, stamp) => {
    const rows = bars.flatMap(({ date, o, h, c }) => [
      `${stamp(date, "15:30")},${c}`,
      `${stamp(date, "09:30")},${o}`,
      `${stamp(date, "12:00")},${h}`,
    ]);
    const loaded = await read(lines(header, ...rows));
    expect(byAsset(loaded)).toEqual(expected);
    expect(notesOf(loaded)).toContain("intraday");
  });

  it("refuses intraday returns, of which the last is not the day's", async () => {
    const rows = dates.flatMap((date, t) => [`${date} 9:00 AM,0.01`, `${date} 1:00 PM,${t % 2 ? -0.02 : 0.01}`]);
    expect(await refusal(read(lines("time,return", ...rows)))).toContain("several returns a day");
  });
});

describe("time stamps", () => {
  const stamped = (hours: (date: string) => number, options = {}) =>
    read(
      lines("date,close", ...bars.map(({ date, ms, c }) => `${new Date(ms + 3.6e6 * hours(date)).toISOString()},${c}`)),
      options,
    );

  it.each<[string, (date: string) => number]>([
    ["Frankfurt", (date) => (date < "2024-03-31" ? -1 : -2)],
    ["London", (date) => (date < "2024-03-31" ? 0 : -1)],
    ["Mumbai", () => -5.5],
    ["Tokyo", () => -9],
    ["New York", () => 5],
    ["the close in New York", (date) => (date < "2024-03-10" ? 21 : 20)],
    ["the end of the day", () => 23],
  ])("dates %s by its own day", async (_, hours) =>
    expect((await stamped(hours)).returns.dates).toEqual(dates.slice(1)),
  );

  it("dates Frankfurt by its own day when it is written in New York's time", async () => {
    const rows = bars.map(({ ms, c }) => `${new Date(ms - 6 * 3.6e6).toISOString().slice(0, 19)}-05:00,${c}`);
    expect((await read(lines("date,close", ...rows))).returns.dates).toEqual(dates.slice(1));
  });

  it("takes the zone that is given", async () => {
    expect((await stamped(() => -9, { timeZone: "UTC" })).returns.dates[0]).toBe("2024-03-04");
    expect((await stamped(() => -7, { timeZone: "Asia/Tokyo" })).returns.dates).toEqual(dates.slice(1));
    expect(await refusal(stamped(() => 1, { timeZone: "Mars" }))).toContain("option timeZone");
  });

  it("aligns two markets whose midnights are rows of one table", async () => {
    const at = (ms: number) => new Date(ms).toISOString();
    const rows = bars.flatMap(({ ms, c }) => [`${at(ms - 8 * 3.6e6)},${c},`, `${at(ms + 5 * 3.6e6)},,${c}`]);
    const loaded = await read(lines("date,EAST,WEST", ...rows));
    expect(byAsset(loaded)).toEqual({ EAST: expected.table, WEST: expected.table });
    expect(notesOf(loaded)).not.toContain("intraday");
  });

  it("counts bare serial numbers from 1904 where the workbook does", async () => {
    const { utils, write } = await import("@e965/xlsx");
    const rows = bars.map(({ ms, c }) => [(ms - Date.UTC(1904, 0, 1)) / 86_400_000, c]);
    const book = utils.book_new(utils.aoa_to_sheet([["Date", "Close"], ...rows]));
    book.Workbook = { WBProps: { date1904: true } };
    expect((await read(new Uint8Array(write(book, { type: "array" })))).returns.dates).toEqual(dates.slice(1));
  });
});

describe("stray rows", () => {
  const prices = walk(24, 2, 0.04);
  it.each([
    ["the last", 0],
    ["the first", 1],
  ])("do not count as months among %s days of months", (_, day) => {
    const rows = prices.map((price, t) => [new Date(Date.UTC(2020, t + 1, day)), price]);
    const strays = [
      [new Date("2020-07-15"), 70],
      [new Date("2022-01-11"), 90],
    ];
    const loaded = returnsFromTable([["date", "A"], ...rows, ...strays]);
    expect(loaded.returns).toEqual(returnsFromTable([["date", "A"], ...rows]).returns);
    expect(notesOf(loaded)).toContain("2020-07-15 and 2022-01-11");
  });

  it("compound into their month, and stand in for a month's end that is missing", () => {
    const ends = prices.map((_, t) => new Date(Date.UTC(2020, t + 1, 0)).toISOString().slice(0, 10));
    const of = (date: string[]) => byAsset(returnsFromTable({ date, A: date.map(() => 0.1) }, { input: "returns" })).A;
    expect(of([...ends, "2020-02-14"]).slice(0, 3)).toEqual([0.1, 0.21, 0.1]);
    expect(of(ends.with(1, "2020-02-14"))).toHaveLength(24);
  });
});

describe("what stands beside a price", () => {
  const crsp = (...last: string[]) =>
    lines(
      "PERMNO,date,TICKER,PRC,RET,DLRET",
      "1,20200131,X,40,C,",
      "1,20200228,X,-22,0.1,",
      "1,20200331,Y,20,-0.05,",
      "2,20200131,Z,9,0.03,",
      "2,20200228,Z,9,-0.04,",
      ...last,
    );

  it("reads total returns, compounded with the delisting return", async () => {
    expect(byAsset(await read(crsp("2,20200331,,8,-0.2,-0.5")))).toEqual({
      1: [null, 0.1, -0.05],
      2: [0.03, -0.04, -0.6],
    });
    expect(byAsset(await read(crsp("2,20200331,,,,-0.3")))[2]).toEqual([0.03, -0.04, -0.3]);
    expect(byAsset(await read(crsp("2,20200331,,8,0.02,-55")))[2]).toEqual([0.03, -0.04, 0.02]);
    expect(byAsset(await read(crsp(), { input: "prices" }))[1][0]).toBe(-0.45);
  });

  it("takes a total loss, after which there are no returns", () => {
    const table = { date: dates.slice(0, 5), A: [0.01, -0.02, 0.01, -0.01, 0.02], B: [-0.01, 0.02, -1, 0, null] };
    expect(byAsset(returnsFromTable(table)).B).toEqual([-0.01, 0.02, -1, null, null]);
    expect(() => returnsFromTable(table, { returns: "log" })).toThrow("B lost everything");
    const prices = { date: dates.slice(0, 4), A: [5, 6, 7, 8], B: [10, 11, 0, 0] };
    expect(() => returnsFromTable(prices, { input: "prices" })).toThrow('zeroPrice: "loss"');
    expect(byAsset(returnsFromTable(prices, { input: "prices", zeroPrice: "loss" })).B).toEqual([0.1, -1, null]);
  });

  it("says what dividends are worth, and reinvests them if asked", async () => {
    const content = lines("Date,Close,Dividends", "2024-01-29,100,0", "2024-01-30,98,2", "2024-01-31,107.8,0");
    expect(notesOf(await read(content))).toContain("table (2.0% a year)");
    const added = await read(content, { dividends: "add" });
    expect(byAsset(added).table).toEqual([0, 0.1]);
    expect(added.lastPrices![0]).toBe(107.8);
    expect(notesOf(await read(content.replace("Close", "Adj Close")))).not.toContain("dividends");
  });

  it("says that currencies are mixed, and joins pence with pounds in one asset", async () => {
    const table = (...units: string[]) =>
      lines(
        "date,symbol,currency,close",
        `2024-01-29,A,${units[0]},100`,
        `2024-01-30,A,${units[1]},1.1`,
        "2024-01-29,B,USD,5",
        "2024-01-30,B,USD,6",
      );
    const mixed = await read(table("GBp", "GBP"));
    expect(byAsset(mixed).A).toEqual([0.1]);
    expect(notesOf(mixed)).toMatch(/GBp \(A\) and USD \(B\).*hundredth of GBP/);
    expect(notesOf(await read(table("GBp", "GBP"), { assets: ["A"] }))).not.toContain("converted");
    expect(await refusal(read(table("GBp", "EUR"), { input: "prices" }))).toContain("one currency");
  });
});

describe("a repeated price", () => {
  const date = weekdays("2023-01-02", 160);
  const frozen = (prices: number[], from: number, count: number) =>
    prices.map((price, t) => (t >= from && t < from + count ? prices[from - 1] : price));
  const load = (B: number[], options = {}) => returnsFromTable({ date, A: walk(160, 9), B }, options);

  it("counts as missing after three weeks, whatever comes later", () => {
    const [dead, resumed] = [60, 30].map((count) => load(frozen(walk(160), 100, count)));
    expect(byAsset(dead).B.slice(99)).toEqual([...Array(15).fill(0), ...Array(45).fill(null)]);
    expect(byAsset(resumed).B.slice(0, 129)).toEqual(byAsset(dead).B.slice(0, 129));
    expect(byAsset(resumed).B[129]).toBeCloseTo(walk(160)[130] / walk(160)[99] - 1, 9);
    expect(notesOf(dead)).toContain(`B (from ${date[99]} on)`);
    expect(load(frozen(walk(160), 100, 60), { from: date[130] }).returns.assets).toEqual(["A"]);
  });

  it("stays for a short halt, a bill fund, a price that seldom moves, or if asked", () => {
    const bill = frozen(
      date.map((_, t) => 50 + 0.01 * t),
      100,
      60,
    );
    const seldom = walk(160).map((_, t, prices) => prices[t - (t % 20)]);
    for (const prices of [frozen(walk(160), 100, 10), bill, seldom])
      expect(byAsset(load(prices)).B).not.toContain(null);
    expect(byAsset(load(frozen(walk(160), 100, 60), { maxStale: 365 })).B).not.toContain(null);
  });
});

describe("periods a year", () => {
  const file = (name: string, days: string[]) => ({
    name,
    content: lines("date,close", ...walk(days.length).map((price, t) => `${days[t]},${price}`)),
  });
  const all = weekdays("2022-01-03", 522);
  const perYear = async (...files: ReturnType<typeof file>[]) => (await readReturns(files)).returns.periodsPerYear;

  it("are the actual number on joined calendars only", async () => {
    const sundayToThursday = all.map((day) => new Date(Date.parse(day) - 86_400_000).toISOString().slice(0, 10));
    expect(await perYear(file("a", all), file("b", sundayToThursday))).toBe(313);
    const without = (holiday: number) => all.filter((_, t) => t % 29 !== holiday);
    expect(await perYear(file("a", without(3)), file("b", without(9)))).toBe(261);
    expect(await perYear(file("a", without(3)), file("b", without(3).slice(50)))).toBe(252);
    expect(await perYear(file("a", all), file("b", all.toSpliced(99, 1)))).toBe(252);
  });
});
