// The kits for risk measures and constraints, against planted faults.
import { type Vector, dot } from "@tailfolio/core-linalg";
import { es } from "@tailfolio/downside-risk";
import { describe, expect, it } from "vitest";
import { solvers } from "../../optimizers/src/index.js";
import { shortfallMeasure } from "../src/engine.js";
import type { Constraint, ConvexConstraint, RiskMeasure } from "../src/index.js";
import { type Check, runChecks } from "../src/testing/check.js";
import { constraintChecks } from "../src/testing/constraint-checks.js";
import { riskMeasureChecks } from "../src/testing/risk-measure-checks.js";

const setting = { solvers: solvers() };
const findings = async (checks: Check[]) =>
  (await runChecks(checks)).map(({ check, message }) => `${check}: ${message}`).join("\n");

describe("the kit for risk measures", () => {
  const shortfall = shortfallMeasure(0.1);
  const worst = (outcomes: Vector) => -Math.min(...outcomes);

  it.each<[string, RiskMeasure]>([
    ["a complete one", shortfall],
    ["one with a value alone", { of: (law) => -law.quantile(0.05) }],
  ])("passes %s", async (_, measure) => expect(await findings(riskMeasureChecks(measure, setting))).toBe(""));

  it.each<[string, RiskMeasure, RegExp]>([
    ["has no value", {}, /needs "of" or "over"/],
    ["answers in per cent", { of: (law) => 100 * shortfall.of(law)! }, /per cent/],
    ["annualises", { of: (law) => Math.sqrt(252 * law.variance) }, /a year/],
    ["has losses negative", { of: (law) => law.tailMean("lower", 0.1) }, /must be positive/],
    ["looks at gains", { of: (law) => law.tailMean("upper", 0.1) }, /looking at gains/],
    ["ignores probabilities", { over: worst }, /probability 0/],
    ["sorts its input", { over: (outcomes) => -outcomes.sort()[0] }, /wrote to/],
    ["has slopes of the wrong size", { ...shortfall, slopes: shortfallMeasure(0.2).slopes }, /Its slope/],
    ["claims that VaR is convex", { convex: true, of: (law) => -law.quantile(0.05) }, /not convex/],
    ["has linear losses of another tail", { ...shortfall, linear: es({ alpha: 0.3 }).linear }, /linear losses/],
    ["has a form that overstates", { ...shortfall, form: shortfallMeasure(0.05).form }, /form is not its value/],
    ["has a form that understates", { ...shortfall, form: shortfallMeasure(0.2).form }, /form is not its value/],
    [
      "disagrees with itself",
      {
        of: (law) => 2 * Math.sqrt(law.variance),
        over: (x, p) =>
          Math.sqrt(
            dot(
              x.map((v) => v * v),
              p,
            ),
          ),
      },
      /"of" under/,
    ],
  ])("fails one that %s", async (_, measure, message) =>
    expect(await findings(riskMeasureChecks(measure, setting))).toMatch(message),
  );
});

describe("the kit for constraints", () => {
  const linear = (coefficients: (assets: readonly string[], holdings?: Vector) => ArrayLike<number>): Constraint => ({
    rows: ({ assets }, { holdings }) => [
      { name: "a row", coefficients: Float64Array.from(coefficients(assets, holdings)), lower: -Infinity, upper: 0.5 },
    ],
  });
  const curved = (at: ConvexConstraint["at"]): Constraint => ({ rows: () => [{ name: "a curve", limit: 0.3, at }] });
  const squares = (slope: number, sign = 1) =>
    curved(
      (weights, gradient) => (
        gradient?.set(weights.map((weight) => sign * slope * weight)),
        sign * dot(weights, weights)
      ),
    );

  it.each<[string, Constraint]>([
    ["a row by name", linear((assets) => assets.map((asset) => asset.charCodeAt(asset.length - 1) % 2))],
    ["a convex function", squares(2)],
  ])("passes %s", async (_, constraint) => expect(await findings(constraintChecks(constraint, setting))).toBe(""));

  it.each<[string, Constraint, RegExp]>([
    ["goes by column", linear((assets) => assets.map((_, i) => Number(i === 0))), /columns reversed/],
    ["assumes four assets", linear(() => [0.1, 0.1, 0.1, 0.1]), /lacks an asset/],
    ["gives NaN", linear((assets) => assets.map(() => NaN)), /finite coefficient/],
    ["reads the holdings unannounced", linear((assets, holdings) => holdings ?? assets.map(() => 0)), /needsHoldings/],
    ["has no name", { rows: () => [{ name: "", bounds: {} }] }, /needs a name/],
    ["has a wrong gradient", squares(1), /The slope/],
    ["is concave", squares(2, -1), /not convex/],
  ])("fails one that %s", async (_, constraint, message) =>
    expect(await findings(constraintChecks(constraint, setting))).toMatch(message),
  );
});
