import { seededRandom } from "@tailfolio/core-stats";
import { garch, gjr } from "@tailfolio/volatility";
import { expect, it } from "vitest";
import { fit } from "../src/index.js";

const truth = { omega: 2e-6, alpha: 0.01, gamma: 0.2, beta: 0.87, nu: 5 };
const simulate = (parameters, seed) => gjr({ distribution: "t" }).simulate(parameters, 3000, seededRandom(seed));
const tableOf = (values) => ({
  assets: ["X"],
  dates: Array.from(values, (_, t) => String(t + 1)),
  values: { rows: values.length, columns: 1, data: values },
  kind: "simple",
  periodsPerYear: 252,
});
const data = tableOf(simulate(truth, 1));

it("ranks several models, describes the true one, and its diagnostics find what the others miss", async () => {
  const [best, plain] = [
    await fit(data, { model: [garch(), gjr({ distribution: "t" }), gjr()] }),
    await fit(data, { model: garch() }),
  ];
  expect(best.comparison.map(({ model }) => model)).toEqual(["gjr:distribution=t", "gjr", "garch"]);
  expect([best.model, best.comparison[2].bic, plain.comparison]).toEqual(["gjr:distribution=t", plain.bic, undefined]);
  for (const { diagnostics } of [best]) {
    const { signBias, transform, stability } = diagnostics;
    for (const test of [signBias.joint, transform.pearson, transform.berkowitz, stability.joint])
      expect(test.pValue).toBeGreaterThan(0.01);
  }
  expect(plain.diagnostics.transform.pearson.pValue).toBeLessThan(0.001);
  const { residuals, variances } = best.newsImpact;
  expect((variances[0] - variances.at(-1)) / residuals[0] ** 2).toBeCloseTo(best.parameters.gamma, 10);
});

it("finds the parameter that changes half way", async () => {
  const shifted = simulate(truth, 2).map((value, t) => value + (t < 1500 ? 2e-3 : 0));
  const { stability } = (await fit(tableOf(shifted), { model: gjr({ distribution: "t" }) })).diagnostics;
  expect(Math.max(stability.joint.pValue, stability.each.mu.pValue)).toBeLessThan(0.001);
});
