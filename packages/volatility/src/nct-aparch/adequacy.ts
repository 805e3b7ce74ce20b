// The diagnostic of Paolella's (2017) appendix B: under the right model, Φ⁻¹(F(residual)) is normal.
import {
  type Distribution,
  jarqueBeraTest,
  mean,
  normalCdf,
  normalQuantile,
  seededRandom,
  standardDeviation,
} from "@tailfolio/core-stats";

const NULL_DRAWS = 1999;
const EDGE = 1e-15;
/** The statistic's null distribution, for the last sample size asked for. */
let simulated: { readonly size: number; readonly statistics: Float64Array } | undefined;

/** The lesser p-value of two tests of normality: Jarque and Bera's sees heavy tails, the stabilised plot asymmetry. */
export function adequacy(residuals: Float64Array, law: Distribution): number {
  const scores = residuals.map((residual) => normalQuantile(Math.min(Math.max(law.cdf(residual), EDGE), 1 - EDGE)));
  return Math.min(jarqueBeraTest(scores).pValue, stabilisedProbabilityPValue(scores));
}

/**
 * The p-value of the stabilised probability plot's test that values are normal. With an estimated mean and variance the
 * statistic has no known law, so it is simulated, from a fixed seed.
 */
export function stabilisedProbabilityPValue(values: Float64Array): number {
  const size = values.length;
  if (simulated?.size !== size) {
    const random = seededRandom(size);
    const statistics = new Float64Array(NULL_DRAWS).map(() => largestGap(values.map(() => random.normal())));
    simulated = { size, statistics };
  }
  const statistic = largestGap(values);
  return simulated.statistics.reduce((count, draw) => count + Number(draw >= statistic), 1) / (NULL_DRAWS + 1);
}

/** The P-P plot's largest gap from the diagonal, on the arcsine scale that gives every point the same variance. */
function largestGap(values: Float64Array): number {
  const [centre, spread] = [mean(values), standardDeviation(values)];
  const stabilised = (p: number): number => Math.asin(Math.sqrt(p));
  const sorted = values.slice().sort();
  let largest = 0;
  for (let i = 0; i < sorted.length; i++) {
    const gap = stabilised((i + 0.5) / sorted.length) - stabilised(normalCdf((sorted[i] - centre) / spread));
    largest = Math.max(largest, Math.abs(gap));
  }
  return largest;
}
