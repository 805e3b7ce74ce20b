import { matrix } from "@tailfolio/core-linalg";
import { expect, it } from "vitest";
import {
  berkowitzTest,
  bridgeTail,
  convolve,
  fromDensity,
  seededRandom,
  signBiasTests,
  skewT,
  stabilityTests,
  standardNormal,
  transport,
} from "../src/index.js";

const random = seededRandom(1);
const normals = (count) => new Float64Array(count).map(() => random.normal());

it("has the critical values of Anderson and Darling (1952) and of Hansen (1992) for the squared bridge", () => {
  expect(bridgeTail(0.46136, 1)).toBeCloseTo(0.05, 4);
  expect(bridgeTail(0.74346, 1)).toBeCloseTo(0.01, 4);
  expect(bridgeTail(1.24, 4)).toBeCloseTo(0.05, 2);
});

it.each([
  ["sign bias", (z) => signBiasTests(z, z).joint, (z) => z.map((x, t) => (z[t - 1] < 0 ? 1.4 * x : x))],
  ["Berkowitz", berkowitzTest, (z) => z.map((x, t) => x + 0.3 * (z[t - 1] ?? 0))],
  [
    "Nyblom",
    (z) =>
      stabilityTests(
        matrix(
          z.length,
          1,
          z.map((x, _, all) => x - (all.centre ??= all.reduce((a, b) => a + b) / all.length)),
        ),
      ).joint,
    (z) => z.map((x, t) => x + (t < 200 ? 0.5 : 0)),
  ],
])("the %s test rejects a true model one time in twenty, and a false one mostly", (_, test, spoil) => {
  const rate = (change) =>
    Array.from({ length: 400 }, () => test(change(normals(400))).pValue < 0.05).filter(Boolean).length / 400;
  expect(Math.abs(rate((z) => z) - 0.05)).toBeLessThan(0.035);
  expect(rate(spoil)).toBeGreaterThan(0.8);
});

it("convolves as the sum does", () => {
  const [a, b] = [normals(37), normals(50).map((x) => 1e-6 * x)];
  const wanted = (t) => a.reduce((total, value, k) => total + value * (b[t - k] ?? 0), 0);
  convolve(a, b).forEach((value, t) => expect(1e6 * value).toBeCloseTo(1e6 * wanted(t), 11));
  for (let t = 30; t < 50; t++) expect(1e6 * convolve(a, b, 30)[t]).toBeCloseTo(1e6 * wanted(t), 11);
});

it("tabulates a law from its density, and maps the normal to it", () => {
  const law = skewT(6, -0.3);
  const [table, map] = [fromDensity(law.density, { tailIndex: 6 }), transport(standardNormal, law)];
  expect(table.skewness).toBeCloseTo(law.skewness, 5);
  for (const p of [1e-4, 0.03, 0.6, 0.999]) {
    expect(table.quantile(p)).toBeCloseTo(law.quantile(p), 5);
    expect(table.tailMean("lower", p)).toBeCloseTo(law.tailMean("lower", p), 5);
    expect(map(standardNormal.quantile(p)) / law.quantile(p)).toBeCloseTo(1, 2);
  }
});
