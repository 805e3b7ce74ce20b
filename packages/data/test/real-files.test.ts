import { readFileSync, readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { hasRealData, realData } from "../../../tools/testing/real-data.js";
import { inspectFiles, loadReturns, loadRiskFree } from "../src/node.js";

const downloaded = (name: string) => realData(`as-downloaded/${name}`);

/** The cells of the data folder's own description of a file. */
function described(file: string) {
  const row = readFileSync(realData("README.md"), "utf8")
    .split("\n")
    .find((line) => line.startsWith(`| \`${file}\``));
  return row!.split("|").map((cell) => cell.trim());
}

describe.skipIf(!hasRealData)("real files", () => {
  const filesIn = (folder: string) => (hasRealData ? readdirSync(realData(folder)) : []);

  it.each(filesIn("as-downloaded"))("reads %s as its description says", async (file) => {
    const [, , , column, counts, first, last] = described(file);
    const shown = /shown: `?([^`]+)/.exec(column)?.[1];
    const { series } = await inspectFiles(downloaded(file));
    const found = series.find(({ name }) => name === shown) ?? series[0];
    expect(`${found.observations + found.missing} (${found.missing})`).toBe(counts);
    for (const [observation, text] of [
      [found.first, first],
      [found.last, last],
    ] as const) {
      const [date, value] = text.split(": ");
      expect(observation).toEqual({ date: expect.stringContaining(date), value: Number(value) });
    }
  });

  it.each(filesIn("clean"))("tells what %s holds", async (file) => {
    const { input, unit, series } = await inspectFiles(realData(`clean/${file}`));
    expect(input).toBe(/prices|log-returns|returns/.exec(file)![0]);
    expect(unit).toBe(file.includes("pct") ? "percent" : "decimal");
    expect(`${series[0].observations} × ${series.length}`).toBe(described(file)[4]);
  });

  it("joins three markets with their own holidays, and finds a rate for each day", async () => {
    const files = ["yahoo-IVV.csv", "yahoo-GDAXI.csv", "investing-Bitcoin.csv"].map(downloaded);
    const { returns } = await loadReturns(files, { from: "2017", to: "2019" });
    expect(returns.periodsPerYear).toBe(261);
    expect(returns.values.data.every(Number.isFinite)).toBe(true);
    const yearly = async (file: string) =>
      (await loadRiskFree(downloaded(file), returns)).rates.reduce((sum, rate) => sum + rate) / 3;
    // One-year and one-month bills paid nearly the same.
    expect(await yearly("fred-DTB1YR.csv")).toBeCloseTo(await yearly("french-F-F_Research_Data_Factors.CSV"), 2);
  });
});
