import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { hasRealData, realData } from "../../../tools/testing/real-data.js";
import { egarch, garch, gjr } from "../src/index.js";
import { expectRelative } from "./fixtures.js";

function columnsOf(file) {
  const rows = readFileSync(realData(`clean/${file}`), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(","));
  return rows[0].map((_, j) => Float64Array.from(rows, (row) => Number(row[j])));
}

describe.skipIf(!hasRealData)("on real returns", () => {
  it("GARCH gives the benchmark estimates for the mark and the pound", () => {
    const fit = garch().fit(columnsOf("dem2gbp-daily-log-returns-pct.csv").at(-1));
    const benchmark = { mu: -0.00619041, omega: 0.0107614, alpha: 0.153134, beta: 0.805974 };
    for (const name in benchmark) expectRelative(fit.parameters[name], benchmark[name], 1e-5, name);
    expect(fit.logLikelihood).toBeCloseTo(-1106.6079, 3);
  });

  it.each([
    ["garch", garch()],
    ["gjr-t", gjr({ distribution: "t" })],
    ["egarch", egarch()],
  ])("%s has a finite fit and forecast in every year of every Dow stock", (_, model) => {
    let windows = 0;
    for (const prices of columnsOf("dow29-daily-prices.csv").slice(1)) {
      const series = prices.slice(1).map((price, t) => Math.log(price / prices[t]));
      for (let start = 0; start + 250 <= series.length; start += 125, windows++) {
        const fit = model.fit(series.slice(start, start + 250));
        const figures = [fit.logLikelihood, Math.log(fit.forecast().variance), ...Object.values(fit.parameters)];
        expect(figures.filter((figure) => !Number.isFinite(figure))).toEqual([]);
      }
    }
    expect(windows).toBe(928);
  });
});
