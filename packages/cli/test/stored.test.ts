// Files as a release wrote or read them, on simulated data. Never regenerate them: a new format gets a new folder.
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { readFileSync, readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { pricesCsv, workplace } from "./command-line.js";

describe.concurrent.each(readdirSync(new URL("stored", import.meta.url)))("files of %s", (format) => {
  const stored = new URL(`stored/${format}/`, import.meta.url);
  const files = Object.fromEntries(
    readdirSync(stored).map((name) => [name, readFileSync(new URL(name, stored), "utf8")]),
  );
  const { json } = workplace({
    ...files,
    "prices.csv": pricesCsv({ ...sampleReturns(93, 3), assets: ["A", "B", "C"] }),
  });

  it.each(["backtest", "fit", "risk", "optimize"])("a result of %s opens whole", async (command) => {
    const opened = await json(`report ${command}.json --out ${command}`);
    expect(opened).toMatchObject({ ...JSON.parse(files[`${command}.json`]), format: opened.format });
  });

  it("a study still runs the same strategies on the same settings", async () => {
    const { provenance } = await json("backtest --config study.yaml");
    expect(provenance.study).toMatchObject(JSON.parse(files["backtest.json"]).provenance.study);
  });
});

describe("a saved fit of format 1", () => {
  const read = (name: string) => readFileSync(new URL(`stored-fits/${name}`, import.meta.url), "utf8");
  const { json } = workplace({
    "fit.json": read("1.json"),
    "prices.csv": pricesCsv({ ...sampleReturns(93, 3), assets: ["A", "B", "C"] }),
  });

  it("gives the forecast that it gave when it was saved", async () => {
    const { forecast } = await json("risk prices.csv --resume fit.json");
    for (const [key, value] of Object.entries(JSON.parse(read("1-forecast.json"))))
      expect(forecast[key]).toBeCloseTo(value as number, 10);
  });
});
