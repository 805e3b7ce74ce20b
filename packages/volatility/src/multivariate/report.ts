import {
  type Matrix,
  type Vector,
  cholesky,
  dot,
  gram,
  matrix,
  row,
  selectColumns,
  solveLower,
  sum,
} from "@tailfolio/core-linalg";
import type { DependenceReport } from "@tailfolio/core-plugin";
import { type Distribution, type TestResult, UNDEFINED_TEST, chiSquaredTest, columnMeans } from "@tailfolio/core-stats";
import { allEntries } from "./correlation/entries.js";
import { lowerRoot } from "./correlation/root.js";
import { meanProducts, orderByName } from "./margins.js";
import { outlooksOf } from "./outlook.js";
import { type Dependence, MAX_JOINT_ASSETS } from "./two-step.js";

const LAGS = 5;
const SHOWN_ASSETS = 3;
/** The density is given at the middle of bins of this width, out to six standard deviations. */
const [BIN, BINS] = [0.25, 49];

/** `next` is the portfolio's forecast. */
export function reportDependence(
  dependence: Dependence,
  dates: readonly string[],
  weights: Vector,
  next: Distribution,
): DependenceReport | undefined {
  const { assets, standardised } = dependence.margins;
  const n = assets.length;
  if (n < 2 || !(next.variance > 0)) return undefined;
  const largest = orderByName(assets)
    .sort((i, j) => Math.abs(weights[j]) - Math.abs(weights[i]))
    .slice(0, SHOWN_ASSETS);
  const pairs = n === 2 ? [] : largest.flatMap((i, rank) => largest.slice(0, rank).map((j) => [j, i]));
  const correlations = [
    n === 2 ? assets.join("/") : "mean of all pairs",
    ...pairs.map(([i, j]) => `${assets[i]}/${assets[j]}`),
  ].map((name) => ({ name, values: [] as number[] }));
  let [last, average]: [Matrix | undefined, number] = [undefined, 0];
  for (const [, { correlation }] of outlooksOf(dependence)) {
    if (correlation !== last) average = (sum((last = correlation).data) - n) / (n * (n - 1));
    correlations[0].values.push(average);
    pairs.forEach(([i, j], k) => correlations[k + 1].values.push(correlation.data[i * n + j]));
  }
  const at = Array.from({ length: BINS }, (_, k) => BIN * (k - (BINS - 1) / 2));
  const below = (z: number): number => next.cdf(next.mean + Math.sqrt(next.variance) * z);
  const stride = Math.ceil(n / MAX_JOINT_ASSETS);
  const tested = orderByName(assets).filter((_, rank) => rank % stride === 0);
  return {
    dates,
    correlations,
    constantCorrelation: constantCorrelationTest(selectColumns(standardised, tested)),
    density: { at, values: at.map((z) => (below(z + BIN / 2) - below(z - BIN / 2)) / BIN) },
  };
}

/**
 * Engle and Sheppard's (2001) idea: once the mean correlation is taken out, the products of pairs of residuals should not
 * follow their own last values. It is done as a score test with a robust variance, since their regression rejects too
 * often under fat tails.
 */
export function constantCorrelationTest(standardised: Matrix): TestResult {
  const { rows, columns } = standardised;
  const root = lowerRoot(meanProducts(standardised));
  const entries = allEntries(columns);
  const products = matrix(rows, entries.count - columns);
  for (let t = 0; t < rows; t++) {
    const white = solveLower(root, row(standardised, t));
    for (let k = columns; k < entries.count; k++)
      products.data[t * products.columns + k - columns] = white[entries.rows[k]] * white[entries.columns[k]];
  }
  const scores = matrix(Math.max(rows - LAGS, 0), LAGS);
  for (let t = LAGS; t < rows; t++)
    for (let lag = 1; lag <= LAGS; lag++)
      scores.data[(t - LAGS) * LAGS + lag - 1] = dot(row(products, t), row(products, t - lag));
  // Taking out the sample's own correlations makes each pair's products sum to zero, which biases every score alike.
  const bias = dot(products.data, products.data) / (rows * (rows - 1));
  const factor = rows > 2 * LAGS ? cholesky(gram(scores)) : undefined;
  if (!factor) return UNDEFINED_TEST;
  const white = solveLower(
    factor,
    columnMeans(scores).map((mean) => scores.rows * (mean + bias)),
  );
  return chiSquaredTest(dot(white, white), LAGS);
}
