import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { type ReadOptions, readReturns, readSideData } from "../src/index.js";
import { loadReturns } from "../src/node.js";
import { byAsset, lines, refusal } from "./files.js";

const european = { name: "in/sap.csv", content: lines("Date,Close", "01/02/2024,100", "02/02/2024,110") };
const american = { name: "in/x (1).csv", content: lines("Date,Close", "02/01/2024,50", "02/02/2024,45") };
const both = (fileOptions: ReadOptions["fileOptions"]) =>
  readReturns([european, american], { dateOrder: "mdy", fileOptions });

describe("options for one file", () => {
  it.each([
    [{ "sap.csv": { dateOrder: "dmy", asset: "SAP" }, "in/x (1).csv": { asset: "X" } } as const],
    [["sap.csv:date-order=dmy", "./in/sap.csv:asset=SAP", "*.csv:asset=X"]],
  ])("stand before those for all, as %j", async (fileOptions) => {
    const loaded = await both(fileOptions);
    expect(byAsset(loaded)).toEqual({ SAP: [0.1], X: [-0.1] });
    expect(loaded.returns.dates).toEqual(["2024-02-02"]);
  });

  it.each([
    ["spa.csv:asset=SAP", "not among the files"],
    ["sap.csv:dateorder=dmy", "dateOrder"],
    ["sap.csv:dateOrder=dym", "cannot be"],
    ["dateOrder=dmy", "FILE:OPTION=VALUE"],
    ["sap.csv:currency=ABC", "no currency"],
  ])("refuses %s", async (entry, words) => expect(await refusal(both([entry]))).toContain(words));

  it("reach a file beside the prices, whose refusal names them", async () => {
    const { returns } = await both(["sap.csv:dateOrder=dmy"]);
    const index = { name: "i.csv", content: lines("date,X,Y", "2024-02-01,10,20", "2024-02-02,11,25") };
    expect((await readSideData(index, returns, { fileOptions: ["i.csv:column=Y"] })).series.values.data[0]).toBe(0.25);
    expect(await refusal(readSideData(index, returns, { fileOptions: ["i.csv:column=Z"] }))).toContain("i.csv:column=");
  });

  it("take an asset's name from before its path", async () => {
    const folder = mkdtempSync(join(tmpdir(), "tailfolio-"));
    writeFileSync(join(folder, "a.csv"), european.content);
    const { returns } = await loadReturns(`GC=F=${join(folder, "a.csv")}`, { dateOrder: "dmy" });
    rmSync(folder, { recursive: true });
    expect(returns.assets).toEqual(["GC=F"]);
  });
});
