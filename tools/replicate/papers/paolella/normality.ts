// The appendix's two tests that a law fits, and figure A1: how often they notice the wrong one.
import { jarqueBeraTest, noncentralT, normalQuantile, seededRandom } from "@tailfolio/core-stats";
import { stabilisedProbabilityPValue } from "@tailfolio/volatility";
import type { Panel } from "../../figures.ts";
import { percent, printTable } from "../../markdown.js";
import { WINDOW } from "./measure.ts";
import type { Draw } from "./study.ts";

const EDGE = 1e-15;
const TRUE_NU = 6;
export const TESTS = ["stabilised plot", "Jarque-Bera"];

/** Of each test that these probabilities, made into normal scores, are normal. */
export function pValuesOf(probabilities: Float64Array): number[] {
  const scores = probabilities.map((p) => normalQuantile(Math.min(Math.max(p, EDGE), 1 - EDGE)));
  return [stabilisedProbabilityPValue(scores), jarqueBeraTest(scores).pValue];
}

export function drawPower(repetitions: number, draw: Draw): void {
  const [truth, random] = [noncentralT(TRUE_NU, 0), seededRandom(1)];
  const samples = Array.from({ length: repetitions }, () =>
    new Float64Array(WINDOW).map(() => truth.quantile(random.uniform())),
  );
  const rows: string[][] = [];
  const panel = (what: string, x: number[], shapeAt: (value: number) => [nu: number, noncentrality: number]): Panel => {
    const powers = x.map((value) => {
      const assumed = noncentralT(...shapeAt(value));
      const pValues = samples.map((sample) => pValuesOf(sample.map((each) => assumed.cdf(each))));
      const power = TESTS.map((_, k) => pValues.filter((p) => p[k] < 0.05).length / repetitions);
      rows.push([...shapeAt(value).map(String), ...power.map((share) => percent(share, 1))]);
      return power;
    });
    const lines = TESTS.map((name, k) => ({ name, values: powers.map((power) => 100 * power[k]) }));
    return { title: `Figure A1: rejections at the 5% level by the assumed ${what}, %`, x, lines };
  };
  draw(
    "figure-A1",
    panel("degrees of freedom", [2, 3, 4, 6, 8, 12, 16, 20], (nu) => [nu, 0]),
    panel("noncentrality", [0, 0.5, 1, 1.5, 2], (noncentrality) => [TRUE_NU, noncentrality]),
  );
  printTable(
    `Figure A1: rejections in ${repetitions} samples of a t law with ${TRUE_NU} degrees of freedom`,
    ["assumed degrees of freedom", "noncentrality", ...TESTS.map((test) => `${test}, %`)],
    rows,
  );
}
