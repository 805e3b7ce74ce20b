import { InputError } from "@tailfolio/core-plugin";
import { type ContinuousDistribution, fromClosedForm, normalCdf, normalDensity } from "@tailfolio/core-stats";

/** A density that is the standard normal's times a sum of Hermite polynomials. */
export interface GramCharlier extends ContinuousDistribution {
  /** The s and k of the expansion. They equal the skewness and kurtosis only at 0 and 3. */
  readonly shape: { readonly skewness: number; readonly kurtosis: number };
  /** The coefficients of He_0 to He_8. */
  readonly hermite: readonly number[];
}

/**
 * The squared Gram-Charlier density φ ψ² / Γ of León, Rubio and Serna (2005), with ψ = 1 + s He_3 / 6 + (k - 3) He_4 / 24.
 * Squaring keeps it positive but moves its moments: at s = 0 and k = 4 its variance is 1.32.
 */
export function gramCharlier(skewness: number, kurtosis: number): GramCharlier {
  if (!Number.isFinite(skewness) || !Number.isFinite(kurtosis))
    throw new InputError(`The Gram-Charlier shape must be finite, not ${skewness} and ${kurtosis}.`, {
      code: "bad-argument",
    });
  const hermite = squaredExpansion(skewness / 6, (kurtosis - 3) / 24);
  // The series of x^r times the density. Its constant term is the r-th raw moment.
  const powers = [hermite];
  for (let order = 1; order <= 4; order++) powers.push(timesX(powers[order - 1]));
  const [, mean, second, third, fourth] = powers.map((series) => series[0]);
  const variance = second - mean ** 2;
  const law = fromClosedForm({
    mean,
    variance,
    skewness: (third - 3 * mean * second + 2 * mean ** 3) / variance ** 1.5,
    kurtosis: (fourth - 4 * mean * third + 6 * mean ** 2 * second - 3 * mean ** 4) / variance ** 2,
    density: (x) => Math.max(weightedSum(hermite, 0, x), 0),
    // The integral of φ He_j is -φ He_(j-1).
    momentBelow: (order, x) => powers[order][0] * normalCdf(x) - weightedSum(powers[order], 1, x),
  });
  return Object.assign(law, { shape: { skewness, kurtosis }, hermite });
}

/** (1 + a He_3 + b He_4)² in Hermite polynomials, scaled to integrate to 1 against φ. */
function squaredExpansion(a: number, b: number): number[] {
  const [aa, ab, bb] = [a * a, a * b, b * b];
  const total = 1 + 6 * aa + 24 * bb;
  const low = [total, 48 * ab, 18 * aa + 96 * bb, 2 * a + 72 * ab, 2 * b + 9 * aa + 72 * bb];
  return [...low, 24 * ab, aa + 16 * bb, 2 * ab, bb].map((coefficient) => coefficient / total);
}

/** x He_j = He_(j+1) + j He_(j-1). */
function timesX(series: readonly number[]): number[] {
  const product = [0, ...series];
  for (let j = 1; j < series.length; j++) product[j - 1] += j * series[j];
  return product;
}

/** φ(x) times the sum of series[j + shift] He_j(x). */
function weightedSum(series: readonly number[], shift: number, x: number): number {
  const weight = normalDensity(x);
  if (weight === 0) return 0;
  let total = 0;
  for (let j = 0, current = 1, previous = 0; j + shift < series.length; j++) {
    total += series[j + shift] * current;
    const next = x * current - j * previous;
    previous = current;
    current = next;
  }
  return weight * total;
}
