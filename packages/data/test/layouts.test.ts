import { describe, expect, it } from "vitest";
import { readReturns, returnsFromTable } from "../src/index.js";
import { PLAIN, RETURNS, byAsset, expectPlain, lines, notesOf, read, refusal } from "./files.js";

const long = (...extra: string[]) =>
  lines(
    "Ticker,Date,Close,Volume",
    ...["A,2024-01-29,100,7", "A,2024-01-30,110,7", "B,2024-01-29,50,7", "B,2024-01-30,45,7", "B,2024-01-31,54,7"],
    ...extra,
  );
const candles = (...closes: number[]) =>
  lines(
    "Date,Open,High,Low,Close,Adj Close,Volume",
    ...closes.map((c, t) => `2024-01-${29 + t},1,2,1,${7 + t},${c},900`),
  );

describe("layouts", () => {
  it.each(
    Object.entries({
      wide: PLAIN,
      long: long("A,2024-01-31,99,7"),
      "a row for each asset": lines("asset,2024-01-29,2024-01-30,2024-01-31", "A,100,110,99", "B,50,45,54"),
      "dates in the last column": lines("A,B,day", "100,50,2024-01-29", "110,45,2024-01-30", "99,54,2024-01-31"),
      "pandas' row numbers": lines(",date,A,B", "0,2024-01-29,100,50", "1,2024-01-30,110,45", "2,2024-01-31,99,54"),
      "R's row names": PLAIN.replace("date,", ""),
      "fields above tickers": lines(
        ...["Price,Close,Close,Volume,Volume", "Ticker,A,B,A,B", "Date,,,,"],
        ...["2024-01-29,100,50,8,9", "2024-01-30,110,45,8,9", "2024-01-31,99,54,8,9"],
      ),
      "merged tickers above fields": lines(
        ...[",A,,B,", "Date,Open,Close,Open,Close"],
        ...["2024-01-29,1,100,1,50", "2024-01-30,1,110,1,45", "2024-01-31,1,99,1,54"],
      ),
      "ticker and field in one name": lines(
        "Index,A.Open,A.Adjusted,B.Open,B.Adjusted",
        ...["2024-01-29,1,100,1,50", "2024-01-30,1,110,1,45", "2024-01-31,1,99,1,54"],
      ),
      "tables side by side": lines(
        "date,A,,date,B",
        ...["2024-01-29,100,,2024-01-31,54", "2024-01-30,110,,2024-01-30,45", "2024-01-31,99,,2024-01-29,50"],
      ),
      "titles, empty rows and notes": `Prices of two funds\nFrom,2024-01-29\n\n${PLAIN.replace("45\n", "45\n,,\n\n")}\nSource: us\n`,
      "appended exports": PLAIN.replace("45\n", "45\ndate,A,B\n"),
    }),
  )("reads %s", async (_, content) => expectPlain(await read(content)));

  it("joins a file for each asset, named after the file, by the adjusted close", async () => {
    const loaded = await readReturns([
      { name: "folder/A.csv", content: candles(100, 110, 99) },
      { name: "folder/B.CSV", content: candles(50, 45, 54) },
    ]);
    expectPlain(loaded);
    expect(loaded.notes).toContain('A.csv and B.CSV: Read the column "Adj Close" (option column).');
    expect([...loaded.lastPrices!]).toEqual([9, 9]);
  });

  it("joins a file for each period", async () => {
    const [header, first, ...rest] = PLAIN.trim().split("\n");
    expectPlain(
      await readReturns([
        { name: "new.csv", content: lines(header, ...rest) },
        { name: "old.csv", content: lines(header, first) },
      ]),
    );
  });

  it("reads the column that is asked for", async () => {
    expect(byAsset(await read(candles(100, 110), { column: "close" })).table).toEqual([0.1428571429]);
    expect(await refusal(read(candles(100, 110), { column: "Clsoe" }))).toMatch(/no column "Clsoe".*Close/);
  });

  it("takes LOW and OPEN among other tickers for tickers", async () => {
    const content = lines("date,LOW,OPEN,A,B", "2024-01-29,1,2,3,4", "2024-01-30,1.1,2.1,3.1,4.1");
    expect((await read(content)).returns.assets).toEqual(["LOW", "OPEN", "A", "B"]);
  });

  it("merges spellings of a ticker, unless they share a date", async () => {
    const merged = await read(long("a,2024-01-31,99,7"));
    expectPlain(merged);
    expect(notesOf(merged)).toContain('Read "a" as "A"');
    const apart = await read(long("A.,2024-01-30,20,7", "A.,2024-01-31,21,7"));
    expect(apart.returns.assets).toEqual(["A", "B", "A."]);
  });

  it("reads sections of monthly returns with codes for no value", async () => {
    const content = lines(
      ...["Made from a database, in 2024.", "", "  Value weighted", ",Food ,Oil  "],
      ...["202311,  2.50,-99.99", "202312, -4.00,  6.10", "202401,  7.25, -5.30", ""],
      ...["  Equal weighted", ",Food ,Oil  ", "202311,  9.00, -8.00", "202312, -7.00,  6.00", "", "Copyright 2024"],
    );
    const first = await read(content);
    expect(byAsset(first)).toEqual({ Food: [0.025, -0.04, 0.0725], Oil: [null, 0.061, -0.053] });
    expect(first.returns).toMatchObject({ dates: ["2023-11-30", "2023-12-31", "2024-01-31"], periodsPerYear: 12 });
    expect(byAsset(await read(content, { section: 2 })).Food).toEqual([0.09, -0.07]);
    expect(await refusal(read(content, { section: 3 }))).toContain("only 2 tables");
  });

  it("keeps awkward names as they are", async () => {
    const loaded = await read(PLAIN.replace("A,B", '__proto__,"=1+1, ""<b>"""'));
    expect(loaded.returns.assets).toEqual(["__proto__", '=1+1, "<b>"']);
  });

  it.each([
    ["two columns of one name", PLAIN.replace("A,B", "A,A"), 'Two columns are named "A"'],
    ["a row with a cell too many", PLAIN.replace("110,", "1,110,"), "Row 3 has 4 cells"],
    ["a download cut short", PLAIN.slice(0, -4), "cut short"],
    ["values without a date", PLAIN.replace("2024-01-30", ""), "Row 3 has values but no date"],
    ["an open quotation", PLAIN.replace("110", '"110'), "row 3 is never closed"],
    ["a header alone", "date,A,B\n", "No rows"],
    ["one price", lines("date,A", "2024-01-29,100"), "at least two prices"],
  ])("refuses %s", async (_, content, cause) => expect(await refusal(read(content))).toContain(cause));
});

describe("tables in memory", () => {
  const dates = ["2024-01-29", "2024-01-30", "2024-01-31"];
  const [A, B] = [Float64Array.of(100, 110, 99), Float64Array.of(50, 45, 54)];

  it("reads rows, records and columns", () => {
    expectPlain(returnsFromTable([["date", "A", "B"], ...dates.map((date, t) => [date, A[t], B[t]])]));
    expectPlain(returnsFromTable(dates.map((date, t) => ({ date: new Date(date), A: A[t], B: B[t] }))));
    expectPlain(returnsFromTable({ date: dates.map((_, t) => new Date(2024, 0, 29 + t)), A, B }));
  });

  it("numbers the periods of a bare series", () => {
    const loaded = returnsFromTable(A);
    expect(byAsset(loaded)).toEqual({ ASSET1: RETURNS.A });
    expect(loaded.returns).toMatchObject({ dates: ["1", "2"], periodsPerYear: 252 });
    expect(notesOf(loaded)).toContain("There are no dates");
  });

  it("refuses uneven columns and unknown options", () => {
    expect(() => returnsFromTable({ A, B: [1] })).toThrow("A has 3 values, but B has 1");
    expect(() => returnsFromTable(A, { form: "2020" } as never)).toThrow(/no option "form".*from/);
    expect(() => returnsFromTable(A, { dateOrder: "ydm" } as never)).toThrow("option dateOrder");
  });
});
