import { describe, expect, it } from "vitest";
import { readReturns } from "../src/index.js";
import { byAsset, lines, read } from "./files.js";

const BARS = lines("Date,Close,Adj Close", "2024-01-29,100,80", "2024-01-30,110,88", "2024-01-31,90.2,82");

describe("a quoted close beside an adjusted one", () => {
  it("is the last price, while the returns come from the adjusted one", async () => {
    const loaded = await read(BARS, {}, "A.csv");
    expect([...(loaded.lastPrices ?? [])]).toEqual([90.2]);
    expect(byAsset(loaded).A[1]).toBeCloseTo(82 / 88 - 1, 9);
    expect([...((await read(BARS, { to: "2024-01-30" })).lastPrices ?? [])]).toEqual([110]);
  });

  it("is found in long tables, and stays with its asset among other files", async () => {
    const long = lines("date,ticker,close,adj_close", "2024-01-30,B,20,10", "2024-01-30,C,7,7", "2024-01-31,B,22,11");
    const { returns, lastPrices } = await readReturns([
      { name: "plain.csv", content: lines("date,D", "2024-01-30,5", "2024-01-31,6") },
      { name: "long.csv", content: `${long}2024-01-31,C,,8\n` },
      { name: "A.csv", content: BARS },
    ]);
    expect(returns.assets).toEqual(["D", "B", "C", "A"]);
    expect([...(lastPrices ?? [])]).toEqual([6, 22, 8, 90.2]);
  });
});

it("gives each note as a finding that names its options and assets, and no flag", async () => {
  const { findings } = await read(lines("date;A;B", "2024-01-29;100;50", "2024-01-30;101;51", "2024-01-31;102;5"));
  expect(findings[0]).toMatchObject({ code: "suspected-split", level: "warning", assets: ["B"] });
  expect(findings.find(({ code }) => code === "file-format")).toMatchObject({ level: "info", options: ["delimiter"] });
  expect(findings.filter(({ code, message }) => code === "other" || message.includes("--"))).toEqual([]);
});
