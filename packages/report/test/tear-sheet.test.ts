import { testCoverage } from "@tailfolio/backtest";
import { sliceReturns } from "@tailfolio/core-plugin";
import { expect, it } from "vitest";
import { correlationFigure } from "../src/html/correlations.js";
import { histogramOf } from "../src/html/histogram.js";
import { rollingFigures } from "../src/html/rolling.js";
import { formatResult, reportFiles } from "../src/index.js";
import { returnsBy } from "../src/tables/calendar.js";
import { coverageTable } from "../src/tables/coverage.js";
import { market, study } from "./results.js";

const returns = market(200, 3);
const [first, second, third] = returns.assets;
const held = { window: undefined, step: 1, weights: { [first]: 0.5, [second]: 0.5 }, benchmark: third, riskFree: 0.03 };

it("compounds returns by year and by month", () => {
  const record = { dates: ["2020-12-30", "2020-12-31", "2021-01-04", "2021-02-01"], returns: [0.5, -0.5, 1, 0.25] };
  expect([...returnsBy("year", record)]).toEqual([
    ["2020", -0.25],
    ["2021", 1.5],
  ]);
  expect([...returnsBy("month", record).keys()]).toEqual(["2020-12", "2021-01", "2021-02"]);
});

it("gives, at each point of a rolling figure, the metric of a backtest over that stretch", async () => {
  const [whole, part] = await Promise.all([study(returns, held), study(sliceReturns(returns, 50, 110), held)]);
  const [figures] = rollingFigures(whole.strategies[0], whole, 60, [110]);
  for (const [key, value] of Object.entries(figures))
    expect(value, key).toBeCloseTo(part.strategies[0].metrics[key], 10);
});

it("counts every return in a histogram, a crash in the outermost bin", () => {
  const values = [-0.9, ...Array.from({ length: 999 }, (_, k) => (k - 499.5) / 50_000)];
  const { width, first: left, counts } = histogramOf([values]);
  expect([counts[0].reduce((a, b) => a + b), counts[0].slice(0, -left).reduce((a, b) => a + b)]).toEqual([1000, 501]);
  expect(left * width).toBeGreaterThan(-0.02);
});

it("puts assets that move together side by side", () => {
  const values = [
    [1, 0, 0.9],
    [0, 1, 0.1],
    [0.9, 0.1, 1],
  ];
  const { html } = correlationFigure({ assets: ["A", "<B>", "C"], values });
  expect([...html.matchAll(/<text x="\d{3}"[^>]*>([^<]*)/g)].map(([, name]) => name)).toEqual(["&lt;B&gt;", "A", "C"]);
});

it("says in words that a VaR is far too cautious, though its light is green", () => {
  const [high, none] = [1, 0].map((value) => new Array(500).fill(value));
  const coverage = testCoverage({ valueAtRisk: high, expectedShortfall: high, volatility: high, realised: none }, 0.05);
  expect(coverageTable([{ name: "timid", coverage }]).rows[0].slice(-2)).toEqual(["green", "too cautious"]);
});

it("shows an index, the selection and the paths of cross-validation", async () => {
  const strategies = ["min-variance", "hrp"].map((objective) => ({ estimator: "sample", objective }));
  const result = await study(returns, { strategies, benchmark: third, select: "sharpe", folds: 4 });
  expect(formatResult(result)).toMatch(/pays no costs[^]*tracking error[^]*followed[^]*3 paths from 6 splits/);
  const files = await reportFiles(result);
  expect(files.get("paths.csv")!.trim().split("\n")).toHaveLength(1 + 2 * 3);
  expect(files.get("report.html")).toMatch(/id="selection"[^]*id="cross-validation"/);
});
