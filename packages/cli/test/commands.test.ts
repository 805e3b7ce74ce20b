import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pricesCsv, workplace } from "./command-line.js";

const market = { ...sampleReturns(301, 3), assets: ["A", "B", "C"] };
const [first, second] = market.assets;
const prices = pricesCsv(market);
const lines = prices.split("\n");
const { folder, write, run, json } = workplace({
  "prices.csv": prices,
  "short.csv": lines.slice(0, 12).join("\n"),
  "flat.csv": lines.map((line, t) => `${line},${t === 0 ? "FLAT" : 10}`).join("\n"),
  "falling.csv": pricesCsv({ ...market, values: { ...market.values, data: market.values.data.map((r) => r - 0.01) } }),
});
const study = "backtest prices.csv -e sample -o min-variance --window 200 --step 20";

describe("a refusal exits with 2, and names the cause and the remedy", () => {
  it.concurrent.each([
    [`fit short.csv --assets ${first} -m garch`, /at least \d+ returns.*Give more data/],
    ["fit prices.csv -m garch", /one asset.*--assets/],
    ["optimize flat.csv -e sample -o min-variance", /FLAT is constant.*Leave it out/],
    ["optimize prices.csv -e sample -o min-variance --max-weight 0.2", /0\.2.*(at most|sum)/s],
    ["optimize prices.csv -e sampel -o min-variance", /Unknown estimator "sampel".*sample/],
    ["optimize prices.csv -e ewma:lamda=0.9 -o min-variance", /no option "lamda".*lambda/],
    ["optimize falling.csv -e sample -o max-sharpe", /risk-free/],
    ["risk prices.csv -e sample --alpha 5", /alpha/],
    ["risk prices.csv -e sample --weights NOPE=1", /NOPE.*not in the data/],
    ["risk prices.csv -e sample -e ewma", /takes one/],
    ["risk nowhere.csv -e sample", /nowhere\.csv/],
    ["backtest prices.csv -e sample -o min-variance --window 400 --step 5", /400.*300|300.*400/s],
    ["backtest prices.csv -e sample -o min-variance --step 5", /needs a window.*--window/],
    [`${study} --cost 10%`, /Give a decimal/],
    [`${study} --windo 5`, /unknown option.*--window/s],
    ["bactest", /unknown command.*backtest/s],
  ])("%s", async (line, message) => {
    const { status, stdout, stderr } = await run(line);
    expect([status, stdout], stderr).toEqual([2, ""]);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

it("risk gives the window's own mean and volatility for the sample estimator", async () => {
  const returns = Array.from({ length: 100 }, (_, k) => {
    const t = 201 + k;
    return 0.3 * market.values.data[3 * t] + 0.7 * market.values.data[3 * t + 1];
  });
  const mean = returns.reduce((a, b) => a + b) / 100;
  const result = await json(`risk prices.csv -e sample --window 100 --weights ${first}=0.3,${second}=0.7`);
  expect(result).toMatchObject({ format: 1, asOf: market.dates.at(-1), cash: 0 });
  expect(result.forecast.mean).toBeCloseTo(mean, 12);
  expect(result.forecast.volatility ** 2).toBeCloseTo(
    returns.reduce((total, r) => total + (r - mean) ** 2, 0) / 99,
    12,
  );
  expect(result.forecast.valueAtRisk).toBeCloseTo(-returns.sort((a, b) => a - b)[4], 12);
});

it("optimize gives the weights that a backtest chooses on the same date", async () => {
  const [{ rebalances }] = (await json(study)).strategies;
  const { weights } = await json(
    `optimize prices.csv -e sample -o min-variance --window 200 --to ${market.dates[200]}`,
  );
  for (const asset of market.assets) expect(weights[asset]).toBeCloseTo(rebalances[0].weights[asset], 10);
});

it("list describes every kind of model with its options", async () => {
  const { estimators, objectives, solvers, seriesModels } = await json("list");
  expect(estimators.find(({ name }) => name === "ewma").options).toContainEqual(
    expect.objectContaining({ name: "lambda", default: 0.94 }),
  );
  for (const { description } of [...estimators, ...objectives, ...solvers, ...seriesModels])
    expect(description).toMatch(/\w+ \w+/);
});

describe("a study file", () => {
  const yaml =
    "format: 1\nwindow: 200\nstep: 20\ndata: { files: ../prices.csv }\nstrategies:\n  - { estimator: sample, objective: min-variance }\n";
  mkdirSync(join(folder, "studies"));

  it("gives what the flags give, finds its data beside itself, and yields to flags", async () => {
    write("studies/plain.yaml", yaml);
    const [fromFile, fromFlags] = await Promise.all([
      json("backtest --config studies/plain.yaml --cost 0.002"),
      json(`${study} --cost 0.002`),
    ]);
    expect(fromFile.strategies).toEqual(fromFlags.strategies);
  });

  it.concurrent.each([
    ["unnumbered", yaml.replace("format: 1\n", ""), /no format number.*format: 1/],
    ["newer", yaml.replace("format: 1", "format: 2"), /format 2.*Upgrade/],
    ["misspelt", `${yaml}cots: 0.001`, /"cots".*cost/],
    ["misspelt-data", yaml.replace("files:", "asets: [A], files:"), /asets.*assets/],
    ["broken", "format: [1", /Cannot read the study/],
  ])("is refused when %s", async (name, text, message) => {
    write(`studies/${name}.yaml`, text);
    const { status, stderr } = await run(`backtest --config studies/${name}.yaml`);
    expect(status, stderr).toBe(2);
    expect(stderr).toMatch(message);
  });
});
