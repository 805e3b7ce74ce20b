import { describe, expect, it } from "vitest";
import { returnsFromTable } from "../src/index.js";
import { PLAIN, byAsset, expectPlain, lines, notesOf, read, refusal, weekdays } from "./files.js";

const withDates = (...dates: string[]) => lines("date,A", ...dates.map((date, t) => `"${date}",${100 + t}`));
const withValues = (...values: string[]) =>
  lines("date,A", ...weekdays("2024-01-29", values.length).map((date, t) => `${date},"${values[t]}"`));

describe("a wide table of bare numbers", () => {
  it("reads as the same table in memory does, with its gaps, codes and clashes", async () => {
    const spellings = ["101.25", "99", "100.", "-999", "", "1e2", "100.00000000000000001", " 98.5", '"102"'];
    const names = spellings.map((_, j) => `S${j}`);
    const cells = (t: number) => names.map((_, j) => (t % 2 === 1 && j === t >> 1 ? spellings[j] : `${100 + j}.${t}7`));
    const rows = Array.from({ length: 20 }, (_, t) => [`2024-01-${10 + t}`, ...cells(t)]);
    const content = [["date", ...names], ...rows].join("\r\n");
    const typed = rows.map(([date, ...row]) => [
      date,
      ...row.map((cell) => (cell ? Number(cell.replaceAll('"', "")) : null)),
    ]);
    expect((await read(content)).returns).toEqual(returnsFromTable([["date", ...names], ...typed]).returns);
    expect(await refusal(read(`${content}\n2024-01-10,${cells(2)}\n`))).toContain("two values on 2024-01-10");
  });
});

describe("dates", () => {
  it.each([
    ["2024/1/30", "2024/1/31"],
    ["01/30/2024", "01/31/2024"],
    ["30.01.2024", "31.01.2024"],
    ["1/30/24", "1/31/24"],
    ["Jan 30, 2024", "Jan 31, 2024"],
    ["30-JAN-24", "31-JAN-24"],
    ["Tuesday, 30th January 2024", "Wednesday, 31st January 2024"],
    ["30 janv. 2024", "31 janv. 2024"],
    ["2024年1月30日", "2024年1月31日"],
    ["20240130", "20240131"],
    ["45321", "45322"],
    ["1706572800", "1706659200"],
    ["2024-01-30 00:00:00+08:00", "2024-01-31 00:00:00+08:00"],
    ["2024-01-30T23:30:00-05:00", "2024-01-31T23:30:00-05:00"],
  ])("reads %s", async (first, second) => {
    expect((await read(withDates(first, second))).returns.dates).toEqual(["2024-01-31"]);
  });

  it.each([
    ["2024-01", "2024-02"],
    ["202401", "202402"],
    ["Jan 2024", "Feb 2024"],
  ])("dates the month %s by its last day", async (first, second) => {
    expect((await read(withDates(first, second))).returns.dates).toEqual(["2024-02-29"]);
  });

  it("lets one date settle the order of the whole column", async () => {
    const loaded = await read(withDates("11/01/2024", "12/01/2024", "15/01/2024"));
    expect(loaded.returns.dates).toEqual(["2024-01-12", "2024-01-15"]);
    expect(notesOf(loaded)).toContain("day first");
  });

  it("refuses an order that no date settles, until it is given", async () => {
    const content = withDates("01/02/2024", "01/03/2024", "01/04/2024");
    expect(await refusal(read(content))).toContain("option dateOrder");
    expect((await read(content, { dateOrder: "mdy" })).returns.dates).toEqual(["2024-01-03", "2024-01-04"]);
    expect((await read(content, { dateOrder: "dmy" })).returns.dates).toEqual(["2024-03-31", "2024-04-30"]);
  });

  it("carries two-digit years over the century", async () => {
    expect((await read(withDates("12/30/99", "12/31/99", "1/3/00"))).returns.dates).toEqual([
      "1999-12-31",
      "2000-01-03",
    ]);
  });

  it("puts the newest last", async () => {
    const [header, ...rows] = PLAIN.trim().split("\n");
    expectPlain(await read(lines(header, ...rows.reverse())));
  });

  it("names a date that does not exist", async () => {
    expect(await refusal(read(withDates("2023-02-28", "2023-02-29")))).toMatch(/Row 3.*2023-02-29.*does not exist/);
  });
});

describe("numbers", () => {
  it.each([
    ["1,000.00", "1,100.00"],
    ["1.000,00", "1.100,00"],
    ["1 000,0", "1\u202f100,0"],
    ["1'000.0", "1'100.0"],
    ["1,00,000.0", "1,10,000.0"],
    ["$10.00", " $11.00"],
    ["10,00 €", "11,00 EUR"],
    ["1.0E+3", "1.1e3"],
  ])("reads %s", async (first, second) => expect(byAsset(await read(withValues(first, second))).A).toEqual([0.1]));

  it("reads per cent signs, brackets and the minus sign", async () => {
    expect(byAsset(await read(withValues("1.5%", "(0.25%)", "−2%", "+0.1 %"))).A).toEqual([
      0.015, -0.0025, -0.02, 0.001,
    ]);
  });

  it("reads semicolons with decimal commas", async () => {
    expectPlain(await read(lines("Datum;A;B", "29.01.2024;1,00;0,5", "30.01.2024;1,10;0,45", "31.01.2024;0,99;0,54")));
  });

  it("refuses a comma that could mark decimals or thousands, until it is told", async () => {
    const content = withValues("1,000", "1,100");
    expect(await refusal(read(content))).toContain("option decimal");
    expect([...(await read(content, { decimal: "point" })).lastPrices!]).toEqual([1100]);
    expect([...(await read(content, { decimal: "comma" })).lastPrices!]).toEqual([1.1]);
  });

  it.each(["", "null", ".", "#N/A", "#N/A N/A", "NaN", "n/a", "-", "#DIV/0!"])("reads %j as no value", async (text) => {
    expect(byAsset(await read(withValues("100", text, "110"))).A).toEqual([0.1]);
  });

  it("names a cell that is no number, unless its asset is left out or it is declared missing", async () => {
    const content = PLAIN.replace("45", "halted");
    expect(await refusal(read(content))).toContain('Row 3 has "halted" for B');
    expect(byAsset(await read(content, { assets: ["a"] }))).toEqual({ A: [0.1, -0.1] });
    expect(byAsset(await read(content, { missing: ["halted"] })).B).toEqual([0, 0.08]);
  });
});

describe("prices or returns", () => {
  const swings = (size: number) => withValues(...[1, -1, 0.5, -1.5, 1.2, 0.3].map((z) => (size * z).toFixed(5)));

  it("tells the unit of returns by their volatility", async () => {
    for (const size of [0.01, 1]) expect(byAsset(await read(swings(size))).A.slice(0, 2)).toEqual([0.01, -0.01]);
  });

  it("refuses a unit that could be either, until it is given", async () => {
    expect(await refusal(read(swings(0.11)))).toContain("option unit");
    expect(byAsset(await read(swings(0.11), { unit: "percent" })).A[0]).toBe(0.0011);
  });

  it("converts between log and simple returns", async () => {
    expect((await read(swings(0.01), { input: "log-returns" })).returns.kind).toBe("log");
    const simple = await read(swings(0.01), { input: "log-returns", returns: "simple" });
    expect(byAsset(simple).A[0]).toBeCloseTo(Math.expm1(0.01), 10);
    expect(byAsset(await read(PLAIN, { returns: "log" })).A[0]).toBeCloseTo(Math.log(1.1), 10);
  });

  it("refuses prices and returns together", async () => {
    const rows = weekdays("2024-01-01", 8).map((date, t) => `${date},${100 + t},${t % 2 ? 0.01 : -0.01}`);
    expect(await refusal(read(lines("date,A,B", ...rows)))).toMatch(/prices \(A\).*returns \(B\)/);
  });
});
