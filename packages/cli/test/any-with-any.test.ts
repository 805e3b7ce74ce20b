import { createRegistry } from "@tailfolio/core-plugin";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { describe, expect, it } from "vitest";
import { hasRealData, realData } from "../../../tools/testing/real-data.js";
import { plugins } from "../src/index.js";
import { pricesCsv, workplace } from "./command-line.js";

const registry = createRegistry(plugins);
const flagsFor = (flag, role) => registry.definitions(role).flatMap(({ name }) => [flag, name]);
const [estimators, objectives] = [flagsFor("-e", "estimators"), flagsFor("-o", "objectives")];

const whole = pricesCsv(sampleReturns(301, 3)).split("\n");
const { run, json } = workplace({
  "prices.csv": whole.join("\n"),
  "altered.csv": [
    ...whole.slice(0, -12),
    ...pricesCsv(sampleReturns(301, 3, 2))
      .split("\n")
      .slice(-12),
  ].join("\n"),
});

describe.skipIf(!hasRealData)("on real prices", () => {
  it("every estimator gives valid weights with every objective", async () => {
    const data = [
      realData("clean/dow29-daily-prices.csv"),
      "--assets",
      "HD,NKE,UNH,DIS",
      "--from",
      "2012-01-01",
      "--to",
      "2013-12-31",
    ];
    const { strategies } = await json([
      "backtest",
      ...data,
      "--window",
      "500",
      "--step",
      "5",
      "--no-compare",
      ...estimators,
      ...objectives,
    ]);
    expect(strategies).toHaveLength((estimators.length * objectives.length) / 4);
    for (const {
      name,
      rebalances: [{ status, reason, weights, cash }],
    } of strategies) {
      expect(status, `${name}: ${reason}`).toBe("ok");
      expect(
        Object.values(weights).reduce((a, b) => a + b, cash),
        name,
      ).toBeCloseTo(1, 9);
      expect(
        Object.values(weights).every((weight) => weight >= 0 && weight <= 1),
        name,
      ).toBe(true);
    }
  });
});

describe.each([
  ["every estimator", [...estimators, "-o", "min-variance"]],
  ["every objective", ["-e", "sample", ...objectives]],
])("with %s", (_, strategies) => {
  const study = (file, workers) => [
    "backtest",
    file,
    "--window",
    "270",
    "--step",
    "6",
    "--block-size",
    "2",
    "--workers",
    workers,
    ...strategies,
  ];

  it("one worker and two give identical bytes, and later rows change no earlier decision", async () => {
    const [one, two] = [
      await run([...study("prices.csv", "1"), "--json"]),
      await run([...study("prices.csv", "2"), "--json"]),
    ];
    expect([one.status, two.stderr.includes("2 worker threads")], one.stderr).toEqual([0, true]);
    expect(two.stdout).toBe(one.stdout);
    const decisions = (result) => result.strategies.map(({ rebalances }) => rebalances);
    const [original, altered] = [decisions(JSON.parse(one.stdout)), decisions(await json(study("altered.csv", "2")))];
    expect(altered.map((rebalances) => rebalances.slice(0, 4))).toEqual(
      original.map((rebalances) => rebalances.slice(0, 4)),
    );
    expect(altered).not.toEqual(original);
  });
});
