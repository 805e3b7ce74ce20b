import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { QUESTIONS, fieldsOf } from "@tailfolio/portfolio/request";
import { expect, it } from "vitest";
import { pricesCsv } from "../../cli/test/command-line.js";
import { Engine } from "../src/engine/engine.js";
import { ASKED, describeForms, placeOf } from "../src/engine/forms.js";
import { migrated } from "../src/migrate.js";
import { NEW_WORK, choose } from "../src/work.js";

const file = (name, text, use = "prices or returns") => ({ id: name, name, use, content: new Blob([text]) });
const prices = file("prices.csv", pricesCsv({ ...sampleReturns(200, 3), assets: ["A", "GC=F", '"B, Inc."'] }));
const work = { ...NEW_WORK, files: [prices], risk: { estimator: choose("sample") } };
const engine = new Engine();

it("every option of a question has a field or a control of its own", () => {
  const forms = describeForms();
  for (const [topic, question] of Object.entries(ASKED))
    for (const { key } of fieldsOf(QUESTIONS[question]).filter(({ key }) => key !== "detail")) {
      const [, form, name] = /^(\w+)(?:\.options)?\.?(.*)$/.exec(placeOf(topic, key));
      if (name === "" || key === "cash" || key === "value") continue;
      expect(
        forms[form].map((field) => field.name),
        `${question} ${key}`,
      ).toContain(name);
    }
});

it.each([
  ["99%", 0.01],
  ["97.5", 0.025],
  ["0.9", 0.1],
  ["0.01", 0.01],
  ["30%", undefined],
  ["100", undefined],
])("takes the confidence %s", async (alpha, expected) => {
  const { value, failures } = await engine.risk({ ...work, risk: { ...work.risk, alpha } }, []);
  expect(value && JSON.parse(value.reproduction.request).alpha).toBe(expected);
  expect(failures?.[0].fields).toEqual(expected ? undefined : ["risk.alpha"]);
});

it("keeps awkward names whole, and reports every mistake at once", async () => {
  const positions = ["GC=F", "B, Inc."].map((asset) => ({ asset, amount: "1,200.5" }));
  const { value } = await engine.risk({ ...work, account: { ...work.account, positions } }, []);
  const { holdings } = JSON.parse(await value.files.get("result.json").text());
  expect(holdings).toMatchObject({ "GC=F": { shares: 1200.5 }, "B, Inc.": { shares: 1200.5 } });
  const risk = { estimator: { name: "ewma", options: { lambda: "7" } }, horizon: "0", seed: "x" };
  const { failures } = await engine.risk({ ...work, risk, account: { ...work.account, cash: "lots" } }, []);
  expect(failures.map(({ fields }) => fields[0]).sort()).toEqual([
    "account.cash",
    "risk.estimator.lambda",
    "risk.horizon",
    "risk.seed",
  ]);
});

it("does not answer from a fit of other data", async () => {
  const valueAtRisk = async (given) =>
    JSON.parse(await (await engine.risk(given, [])).value.files.get("result.json").text()).forecast.valueAtRisk;
  const other = { ...file("prices.csv", pricesCsv(sampleReturns(150, 3))), id: "other" };
  const all = [
    await valueAtRisk(work),
    await valueAtRisk({ ...work, files: [other] }),
    await valueAtRisk({ ...work, reading: { to: "2001-06" } }),
  ];
  expect(new Set(all).size).toBe(3);
});

it("leaves limits of format 1 as text where rows cannot say them", () => {
  const limits = {
    bounds: '{"A":{"max":0.3,"typo":1}}',
    groups: "{half typed",
    linear: '[{"name":"n","coefficients":{"A":2},"max":1}]',
  };
  expect(migrated({ ...NEW_WORK, limits })).toMatchObject({
    limits: { ...limits, linear: "" },
    limitRows: { linear: [{ name: "n", terms: [{ asset: "A", amount: "2" }], min: "", max: "1" }] },
  });
});

it("takes the options of the daily routine and of signals, with their files", async () => {
  const sectors = file("sectors.csv", 'Symbol,Sector\nA,One\nGC=F,Two\n"B, Inc.",Two', "named in a setting");
  const positions = [
    { asset: "A", amount: "100" },
    { asset: "GC=F", amount: "50" },
  ];
  const given = {
    ...work,
    files: [prices, sectors],
    account: { ...work.account, positions },
    limits: { maxWeight: "40%" },
  };
  const resultOf = async ({ value, failures }) =>
    JSON.parse(failures?.[0].message ?? (await value.files.get("result.json").text()));
  const risk = {
    ...work.risk,
    labels: "sectors.csv",
    by: "sector",
    trade: "A=-40",
    benchmark: "A",
    since: "previous",
    maxVar: "0.1%",
  };
  const routine = await resultOf(await engine.risk({ ...given, risk, checksLimits: true }, []));
  expect(
    Object.values<{ name }[]>(routine.breakdown)[0]
      .map(({ name }) => name)
      .sort(),
  ).toEqual(["One", "Two"]);
  expect([routine.compliance.breaches > 1, routine.afterTrade.value, routine.relative.beta > 0]).toEqual([
    true,
    expect.closeTo(routine.value, 6),
    true,
  ]);

  const [limits, labels] = [{ maxGroup: "sector:One=0.1" }, "sectors.csv"];
  const chosen = await resultOf(await engine.choose({ ...given, limits, choice: { ...work.choice, labels } }));
  expect(chosen.weights.A).toBeCloseTo(0.1, 8);
  const study = { step: "50", mixes: "mine:A=100%" };
  const { strategies } = await resultOf(
    await engine.study({ ...work, study, estimators: [], objectives: [] }, () => undefined),
  );
  expect(strategies.map(({ name }) => name)).toEqual(["mine"]);
});
