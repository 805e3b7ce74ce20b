import { createRegistry } from "@tailfolio/core-plugin";
import { describe, expect, it } from "vitest";
import { formatCatalogue, formatInspection, formatResult } from "../src/index.js";
import { figureIn, fixed, pValue, percent, significant } from "../src/tables/figures.js";
import { describeRecord } from "../src/tables/risk.js";
import { paragraphs } from "../src/terminal/text.js";
import { awkwardStudy, fit, optimize, plugins, risk } from "./results.js";

/** The cells of the first line that starts with `name`. */
const row = (text: string, name: string) =>
  text
    .split("\n")
    .map((line) => line.split(/ {2,}/))
    .find(([first]) => first === name)
    ?.slice(1);

describe("terminal tables", () => {
  it("aligns names left and figures right, and drops what is empty", () => {
    const table = {
      title: "T",
      header: ["asset", "x"],
      rows: [
        ["A", "1.50"],
        ["longest", "-12.00"],
      ],
    };
    expect(paragraphs(table, false, { ...table, rows: [] }, "end").split("\n")).toEqual([
      "T",
      "asset         x",
      "-------  ------",
      "A          1.50",
      "longest  -12.00",
      "",
      "end",
    ]);
  });

  it("shows neither NaN nor a negative zero, and keeps small numbers' digits", () => {
    expect([fixed(NaN), percent(null), fixed(-0.001), percent(-0.1234, 1)]).toEqual(["-", "-", "0.00", "-12.3%"]);
    expect([pValue(0.0004), pValue(0.05), significant(1.5e-6, 3)]).toEqual(["<0.001", "0.050", "1.50e-6"]);
  });

  it("lets no name move the cursor or start a line", () => {
    expect(formatResult({ ...fit, asset: "A\x1b[2J\nB" })).toContain("garch on A\uFFFD[2J\uFFFDB:");
  });

  it("gives a fit's robust t-statistics and annualised forecast", () => {
    const text = formatResult(fit);
    expect(row(text, "alpha")).toEqual(["0.10000", "0.0400", "0.0500", "2.00", "0.046"]);
    expect(row(text, "omega")).toEqual(["2.0000e-6", "1.00e-6", "-", "-", "-"]);
    expect(row(text, "1")).toEqual(["0.000%", "1.000%", "15.87%"]);
    expect(formatResult({ ...fit, converged: false })).toContain("DID NOT CONVERGE");
  });

  it("gives a portfolio's forecast, weights and trades", () => {
    expect(row(formatResult(risk), "97.5% VaR")).toEqual(["1.600%"]);
    expect(formatResult(risk)).toContain("Equal weights in 4 assets.");
    const text = formatResult(optimize);
    expect(row(text, "__proto__")).toEqual(["70.00%", "80.0%"]);
    expect(row(text, "cash")).toEqual(["10.00%"]);
    expect(text).toMatch(/Not held: 1 of 4[^]*=1\+1 +12.50 +10 +4 +-6\nCost 0.75, cash left 74.25/);
    expect(formatResult({ ...optimize, status: "no-trade" })).toContain("No trade");
  });

  it("gives a study's metrics beside 1/N, counts fallbacks, and ends with the verdict", async () => {
    const result = await awkwardStudy();
    const text = formatResult(result);
    const { name, metrics, fallbacks } = result.strategies.at(-1)!;
    const cells = row(text, name)!.map(parseFloat);
    expect(cells[0]).toBeCloseTo(100 * metrics.cagr, 2);
    expect(cells[1]).toBeCloseTo(100 * metrics.annualReturn, 2);
    expect(cells[3]).toBeCloseTo(metrics.sharpe!, 2);
    expect(fallbacks).toBeGreaterThan(0);
    expect(cells.at(-1)).toBe(fallbacks);
    expect(row(text, "1/N")).toHaveLength(cells.length);
    expect(text).toMatch(/over seeds[^]*VaR against what happened[^]*Wilcoxon[^]*Skill or luck/);
    expect(text.endsWith(result.comparison!.verdict)).toBe(true);
    expect(text).not.toMatch(/NaN|undefined|null/);
  });

  it("says how files were read", () => {
    const extent = {
      first: { date: "2024-01-31", value: 1.5 },
      last: { date: "2024-03-31", value: -2 },
      observations: 3,
      missing: 0,
    };
    const statistics = {
      mean: 0.01,
      standardDeviation: 0.02,
      minimum: -0.02,
      maximum: 0.03,
      archLm: { statistic: 9, pValue: 0.1, lags: 5 },
    };
    const series = [
      { name: "A", ...extent, statistics },
      { name: "B", ...extent },
    ];
    const text = formatInspection({
      input: "returns",
      unit: "percent",
      periodsPerYear: 12,
      returns: "simple",
      periods: 3,
      series,
      notes: [],
    });
    expect(text).toContain("2 assets, read as simple returns in per cent");
    expect(row(text, "B")).toEqual(["2024-01-31", "1.5", "2024-03-31", "-2", "3", "0"]);
    expect(row(text.split("annualised")[1], "A")).toEqual([
      "12.00%",
      "6.93%",
      "-2.00%",
      "3.00%",
      "-",
      "-",
      "-",
      "-",
      "9.0",
      "0.100",
    ]);
  });

  it("lists models with their options' defaults", () => {
    expect(formatCatalogue(createRegistry(plugins).describe())).toMatch(
      /ESTIMATORS[^]*ewma .*\n +lambda .*default 0\.94/,
    );
  });
});

it("sorts a cell by its whole figure", () => {
  expect(["131,575", "+1,204.50", "-779", "<0.001", "12.5%", "2020-03-16", "-"].map(figureIn)).toEqual([
    131575,
    1204.5,
    -779,
    0.001,
    12.5,
    NaN,
    NaN,
  ]);
});

it("does not call a VaR within chance while its shortfall is rejected", () => {
  const passed = { pValue: 0.5 };
  const counts = {
    failures: 25,
    periods: 500,
    alpha: 0.05,
    failureRate: 0.05,
    kupiec: passed,
    conditionalCoverage: passed,
  };
  const verdict = (pValue) =>
    describeRecord({ ...risk, recordCoverage: { ...counts, shortfall: { pValue } } } as typeof risk);
  expect(verdict(0.4)).toMatch(/That is within chance/);
  expect(verdict(0.01)).toMatch(/^(?!.*within chance).*shortfall to be too low/);
});
