// Tests that a fitted model of a series has the right form.
import {
  type Matrix,
  type Vector,
  cholesky,
  choleskyInverse,
  choleskySolve,
  column,
  dot,
  gram,
  matrix,
  multiplyTransposedVector,
  multiplyVector,
  row,
  solveLower,
} from "@tailfolio/core-linalg";
import { centralMoments, mean } from "./descriptive.js";
import { normalCdf } from "./normal-functions.js";
import { chiSquaredTail } from "./special-functions.js";
import { type TestResult, UNDEFINED_TEST, chiSquaredTest } from "./test-result.js";

export interface SignBias {
  /** t ratios: of a loss as such, of its size, and of the size of a gain. */
  readonly sign: TestResult;
  readonly negativeSize: TestResult;
  readonly positiveSize: TestResult;
  readonly joint: TestResult;
}

/** Engle and Ng's (1993) tests that the sign and size of the last residual do not predict the squared standardised one. */
export function signBiasTests(residuals: Vector, standardised: Vector): SignBias {
  const count = residuals.length - 1;
  const unit = Math.sqrt(dot(residuals, residuals) / residuals.length);
  const design = matrix(count, 4);
  for (let t = 0; t < count; t++) {
    const last = residuals[t] / unit;
    design.data.set([1, Number(last < 0), Math.min(last, 0), Math.max(last, 0)], 4 * t);
  }
  const squares = standardised.subarray(1).map((z) => z * z);
  const factor = count > 4 ? cholesky(gram(design)) : undefined;
  if (!factor)
    return { sign: UNDEFINED_TEST, negativeSize: UNDEFINED_TEST, positiveSize: UNDEFINED_TEST, joint: UNDEFINED_TEST };
  const coefficients = choleskySolve(factor, multiplyTransposedVector(design, squares));
  const explained = count * centralMoments(multiplyVector(design, coefficients)).second;
  const noise = (count * centralMoments(squares).second - explained) / (count - 4);
  const { data: inverse } = choleskyInverse(factor);
  const ratio = (k: number): TestResult => {
    const statistic = coefficients[k] / Math.sqrt(noise * inverse[5 * k]);
    return Number.isFinite(statistic) ? { statistic, pValue: 2 * normalCdf(-Math.abs(statistic)) } : UNDEFINED_TEST;
  };
  return {
    sign: ratio(1),
    negativeSize: ratio(2),
    positiveSize: ratio(3),
    joint: chiSquaredTest(explained / noise, 3),
  };
}

/** Nyblom's (1989) test that parameters are constant, from their scores, periods by parameters: of all together and of each. */
export function stabilityTests(scores: Matrix): { joint: TestResult; each: TestResult[] } {
  const each = Array.from({ length: scores.columns }, (_, j) => nyblomTest(matrix(scores.rows, 1, column(scores, j))));
  return { joint: nyblomTest(scores), each };
}

function nyblomTest(scores: Matrix): TestResult {
  const factor = scores.columns > 0 ? cholesky(gram(scores)) : undefined;
  if (!factor) return UNDEFINED_TEST;
  const [running, white] = [new Float64Array(scores.columns), new Float64Array(scores.columns)];
  let statistic = 0;
  for (let t = 0; t < scores.rows; t++) {
    row(scores, t).forEach((score, j) => (running[j] += score));
    solveLower(factor, running, white);
    statistic += dot(white, white) / scores.rows;
  }
  return Number.isFinite(statistic) ? { statistic, pValue: bridgeTail(statistic, scores.columns) } : UNDEFINED_TEST;
}

/**
 * The probability that the integral of `count` squared Brownian bridges exceeds x, by Gil-Pelaez's inversion of its
 * characteristic function (sin w / w)^(-count / 2), where w² = 2 i u.
 */
export function bridgeTail(x: number, count: number): number {
  if (x > 6 + count / 2) return 0;
  const step = (2 * Math.PI) / (x + count / 2 + 8);
  let total = 0;
  for (let node = 0.5, size = 1; size > 1e-11; node++) {
    const a = Math.sqrt(node * step);
    const fade = Math.exp(-2 * a);
    const [real, imaginary] = [1 - fade * Math.cos(2 * a), -fade * Math.sin(2 * a)];
    const logSize = a + 0.5 * Math.log((real * real + imaginary * imaginary) / (8 * a * a));
    const angle = Math.PI / 4 - a + Math.atan2(imaginary, real);
    size = Math.exp(-0.5 * count * logSize);
    total += (size * Math.sin(-0.5 * count * angle - node * step * x)) / node;
  }
  return Math.min(Math.max(0.5 + total / Math.PI, 0), 1);
}

/** Berkowitz's (2001) likelihood ratio test that normal scores have mean 0, variance 1 and no first autocorrelation. */
export function berkowitzTest(scores: Vector): TestResult {
  const [earlier, later] = [scores.subarray(0, -1), scores.subarray(1)];
  const { length } = later;
  if (length < 3) return UNDEFINED_TEST;
  const products = dot(earlier, later) / length - mean(earlier) * mean(later);
  const noise = centralMoments(later).second - products ** 2 / centralMoments(earlier).second;
  return chiSquaredTest(dot(later, later) - length * (1 + Math.log(noise)), 3);
}

/** Pearson's test that the counts are equally likely. */
export function uniformityTest(counts: readonly number[]): TestResult {
  const expected = mean(counts);
  const statistic = counts.reduce((total, count) => total + (count - expected) ** 2 / expected, 0);
  return { statistic, pValue: chiSquaredTail(statistic, counts.length - 1) };
}
