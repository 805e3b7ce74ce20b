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

describe.concurrent("files of the release a372f7d", () => {
  const stored = new URL("stored-a372f7d/", import.meta.url);
  const files = Object.fromEntries(
    readdirSync(stored).map((name) => [name, readFileSync(new URL(name, stored), "utf8")]),
  );
  const { json } = workplace({
    ...files,
    "prices.csv": pricesCsv({ ...sampleReturns(301, 3), assets: ["A", "B", "C"] }),
  });

  it.each(Object.entries<{ asOf; forecast }>(JSON.parse(files["resumed.json"])))(
    "%s resumes over new rows",
    async (name, then) => {
      const { asOf, forecast } = await json(`risk prices.csv --resume ${name}`);
      expect(asOf).toBe(then.asOf);
      // The saved parameters give the volatility. The tails may have been corrected since.
      expect(forecast.volatility / then.forecast.volatility).toBeCloseTo(1, name === "fit-dcc.json" ? 10 : 1);
    },
  );

  it.each(["risk", "optimize"])("a file of settings for %s asks the same question", async (command) => {
    const [now, then] = [await json(`${command} --config ${command}.yaml`), JSON.parse(files[`${command}.json`])];
    for (const key of ["estimator", "objective", "limits", "asOf", "alpha", "horizon", "seed", "value"])
      expect(now[key], key).toEqual(then[key]);
    for (const asset of Object.keys(then.weights)) expect(now.weights[asset]).toBeCloseTo(then.weights[asset], 6);
    expect(now.stress?.length).toBe(then.stress?.length);
    expect(now.trades?.orders.map(({ shares }) => shares)).toEqual(then.trades?.orders.map(({ shares }) => shares));
  });

  it.each(["risk", "optimize"])("a result of %s opens whole", async (command) => {
    const opened = await json(`report ${command}.json --out ${command}`);
    expect(opened).toMatchObject({ ...JSON.parse(files[`${command}.json`]), format: opened.format });
  });
});
