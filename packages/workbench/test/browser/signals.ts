import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { writeParquet } from "@tailfolio/data";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { pricesCsv, workplace } from "../../../cli/test/command-line.js";
import { serveWorkbench } from "../../dist/node.js";
import { executablePath, open } from "./visit.js";

const returns = { ...sampleReturns(400, 4), assets: ["A", "B", "C", "D"] };
const prices = pricesCsv(returns);
const rows = returns.dates.map((date, t) => [date, ...returns.assets.map((_, j) => 1e-3 * Math.sin(t / 20 + j))]);
const { folder, json } = workplace({
  "prices.csv": prices,
  "alpha.parquet": await writeParquet([["date", ...returns.assets], ...rows]),
  "sectors.csv": "asset,sector\nA,Energy\nB,Energy\nC,Banks\nD,Banks\n",
  "members.csv": `asset,from,to\nA,1990-01-01,${returns.dates[340]}\nB,1990-01-01,\nC,1990-01-01,\nD,1990-01-01,\n`,
});
const server = await serveWorkbench({ port: 0 });
afterAll(server.close);

describe.skipIf(!executablePath)("a researcher's own files", () => {
  it("give the study that the command line gives", async () => {
    const { page, drop, go, set, field, settled, result, faults } = await open(server.url);
    await drop({ "prices.csv": prices });
    await settled();
    await go("Would it have worked");
    const files = { forecasts: "alpha.parquet", labels: "sectors.csv", universe: "members.csv" };
    for (const [option, name] of Object.entries(files)) {
      const chooser = field(`study.${option}`).locator("xpath=following::input[@type='file'][1]");
      await chooser.setInputFiles(join(folder, name));
      await expect.poll(() => field(`study.${option}`).inputValue(), { timeout: 30_000 }).toBe(name);
    }
    await set("estimators.0", "sample");
    await set("objectives.0", "mean-variance");
    await set("study.window", "250");
    await set("study.step", "21");
    await page.getByRole("button", { name: "Run the study" }).click();
    expect(await settled()).toMatch(/Energy/);
    const flags = Object.entries(files).map(([option, name]) => `--${option} ${name}`);
    const outside = await json(
      `backtest prices.csv ${flags.join(" ")} -e sample -o mean-variance --window 250 --step 21 --cost 0.001`,
    );
    const wealthOf = ({ strategies }) => strategies.find(({ name }) => /mean-variance/.test(name)).metrics.finalWealth;
    expect(wealthOf(await result())).toBeCloseTo(wealthOf(outside), 7);
    expect(faults).toEqual([]);
  });
});
