import { type Finding, noteTo } from "@tailfolio/core-plugin";
import { describe, expect, it, vi } from "vitest";
import {
  type DatedKind,
  type DatedUniverse,
  datedValuesFromTable,
  onRowsOf,
  readDatedValues,
  readUniverse,
  returnsFromTable,
  writeParquet,
} from "../src/index.js";
import { expectPlain, lines, read, refusal, weekdays } from "./files.js";

const DATES = weekdays("2024-01-01", 6);
const pricesOn = (date: string[]) =>
  returnsFromTable(
    { date, LOW: date.map((_, t) => 100 + (t % 2)), "BRK-B": date.map((_, t) => 50 - (t % 2)) },
    { layout: "wide" },
  ).returns;

function rowsOf(table: DatedUniverse, kind: DatedKind, dates = DATES) {
  const findings: Finding[] = [];
  const { values } = onRowsOf(pricesOn(dates), table, kind, noteTo(findings));
  const warnings = findings.filter(({ level }) => level === "warning").map(({ message }) => message);
  return { values: [...values.data], warnings: warnings.join("\n") };
}
const forecasts = (...rows: string[]) => readDatedValues({ name: "f.csv", content: lines(...rows) });

describe("dated forecasts", () => {
  it.each([
    [["date,LOW,BRK.B", "2024-01-03,0.001,0.002", "2024-01-06,-0.001,"]],
    [["date;LOW;BRK-B", "06.01.2024;-0,1%;n/a", "03.01.2024;0,1%;0,2%", "13.01.2024;1%;1%"]],
    [["ticker,date,rank,alpha", "LOW,2024-01-03,2,0.001", "BRK-B,2024-01-03,1,0.002", "LOW,2024-01-06,1,-0.001"]],
    [["date,,0", "2024-01-03,LOW,0.001", "2024-01-03,BRK-B,0.002", "2024-01-06,LOW,-0.001"]],
  ])("serve from their date's close until the next, as %j", async (rows) => {
    const { values, warnings } = rowsOf(await forecasts(...rows), "forecasts");
    expect(values).toEqual([NaN, NaN, 0.001, 0.002, 0.001, 0.002, 0.001, 0.002, -0.001, NaN]);
    expect(warnings).toBe("");
  });

  it("stay on the first of the month", () => {
    const table = datedValuesFromTable({ date: ["2024-01-01", "2024-02-01", "2024-03-01"], LOW: [1, 2, 3] });
    expect(table.dates[0]).toBe("2024-01-01");
  });

  it.each([
    [["date,LOW,BRKB", "2024-01-05,0.001,0.001"], /not in the data.*BRKB[^]*lacks.*BRK-B/],
    [["date,LOW,BRK-B", "2024-01-05,0.08,0.1"], /per cent, a year's returns/],
    [["date,LOW,BRK-B", "2023-12-27,0.001,0", "2023-12-28,0.001,0"], /ends on 2023-12-28/],
  ])("are warned of in %j", async (rows, words) =>
    expect(rowsOf(await forecasts(...rows), "forecasts").warnings).toMatch(words),
  );

  it.each([
    [["date,LOW", "2024-01-05,-3"], /LOW on 2024-01-05 is -3/],
    [["date,X", "2024-01-05,0"], /none of the assets/],
    [["date,LOW", "2025-01-06,0"], /starts on 2025-01-06/],
  ])("are refused in %j", async (rows, words) => {
    const table = await forecasts(...rows);
    expect(() => rowsOf(table, "forecasts")).toThrow(words);
  });
});

describe("a universe", () => {
  const universe = (...rows: string[]) => readUniverse({ name: "u.csv", content: lines(...rows) }, ["LOW", "BRK-B"]);
  it.each([
    [["name,from,to", "LOW,,2024-01-03", "BRK.B,2024-01-03,", "LOW,2024-01-08,9999-12-31"]],
    [["End Date;Ticker;Start Date", "03/01/2024;LOW;29/12/2023", ";BRK-B;03/01/2024", ";LOW;08/01/2024"]],
    [["LOW,,2024-01-03", "BRK-B,2024-01-03,", "LOW,2024-01-08,"]],
    [
      [
        "date,LOW,BRK-B",
        "2024-01-02,True,False",
        "2024-01-03,True,True",
        "2024-01-04,False,True",
        "2024-01-08,True,True",
      ],
    ],
    [["date,LOW,BRK-B", "2024-01-02,1,", "2024-01-03,0.4,0.6", "2024-01-04,0,1", "2024-01-08,x,x"]],
    [
      [
        "date,tickers",
        "2024-01-02,LOW",
        '2024-01-03,"LOW,BRK-B"',
        "2024-01-04,BRK-B",
        "2024-01-08,LOW",
        "2024-01-08,BRK-B",
      ],
    ],
  ])("is read from %j", async (rows) => {
    expect(rowsOf(await universe(...rows), "universe")).toEqual({
      values: [1, 0, 1, 1, 0, 1, 0, 1, 1, 1],
      warnings: "",
    });
  });

  it("refuses a spell that ends before it starts, and warns of a member without prices", async () => {
    expect(await refusal(universe("name,from,to", "LOW,2024-02-01,2024-01-01"))).toContain("before it enters");
    expect(rowsOf(await universe("name,from,to", "LOW,,", "BRK-B,,", "ENRON,,"), "universe").warnings).toContain(
      "ENRON",
    );
  });
});

describe("Parquet", () => {
  const rows = [
    ["date", "A", "B"],
    ["2024-01-29", 100, 50],
    ["2024-01-30", 110, 45],
    ["2024-01-31", 99, 54],
  ];

  it("reads what it writes, and refuses a file that was cut short", async () => {
    const bytes = await writeParquet(rows);
    expectPlain(await read(bytes));
    expect(await refusal(read(bytes.subarray(0, -20)))).toContain("Parquet file cannot be read");
  });

  it("puts pandas' index first, and takes its dates in their own zone", async () => {
    const { parquetWriteBuffer } = await import("hyparquet-writer");
    const index = "__index_level_0__";
    const pandas = { index_columns: [index], columns: [{ field_name: index, metadata: { timezone: "Asia/Tokyo" } }] };
    const buffer = parquetWriteBuffer({
      columnData: [
        { name: "A", data: [100n, 110n, 99n], type: "INT64" },
        { name: "B", data: [50, 45, 54], type: "FLOAT" },
        { name: index, data: rows.slice(1).map(([date]) => new Date(`${date}T00:00+09:00`)), type: "TIMESTAMP" },
      ],
      kvMetadata: [{ key: "pandas", value: JSON.stringify(pandas) }],
    });
    expectPlain(await read(new Uint8Array(buffer)));
  });

  it("says what it needs where its library is not installed", async () => {
    const bytes = await writeParquet(rows);
    vi.doMock("hyparquet-compressors", () => Promise.reject(new Error("Cannot find package")));
    expect(await refusal(read(bytes))).toContain("optional packages hyparquet");
  });
});
