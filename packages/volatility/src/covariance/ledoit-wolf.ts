import { type Matrix, type Vector, diagonal, dot, gram, matrix, multiplyVector, row } from "@tailfolio/core-linalg";
import {
  type Fit,
  type Moments,
  type Returns,
  defineEstimator,
  ellipticalForecast,
  lazy,
  slideWindow,
  z,
} from "@tailfolio/core-plugin";
import { type Distribution, columnMeans, demean, normal } from "@tailfolio/core-stats";
import { SHRINKAGE_TARGETS, type ShrinkageTarget, type TargetMatrix } from "./shrinkage-targets.js";

export const ledoitWolf = defineEstimator({
  name: "ledoit-wolf",
  description: "The sample covariance shrunk toward a simple target, with normal returns",
  options: {
    target: z
      .enum(["identity", "constant-correlation", "single-factor"])
      .default("identity")
      .describe("What to shrink toward"),
    shrinkage: z
      .number()
      .min(0)
      .max(1)
      .optional()
      .describe("The target's share; by default Ledoit and Wolf's estimate of the best"),
  },
  create: (options) => ({
    fit(returns): Fit {
      const window = windowOf(returns);
      const sample = window.sample();
      const { centred } = window.centre();
      const target = SHRINKAGE_TARGETS[options.target](centred, sample);
      return shrunkFit(window, target, options.shrinkage ?? bestShrinkage(centred, sample, target));
    },
  }),
});

/** A window and its moments, which divide by T. */
interface Window {
  readonly returns: Returns;
  centre(): { mean: Vector; centred: Matrix; variances: Vector };
  sample(): Matrix;
}

function windowOf(returns: Returns): Window {
  const { rows, columns } = returns.values;
  const centre = lazy(() => {
    const mean = columnMeans(returns.values);
    const centred = demean(returns.values, mean);
    const squares = new Float64Array(columns);
    for (let t = 0, k = 0; t < rows; t++)
      for (let j = 0; j < columns; j++, k++) squares[j] += centred.data[k] * centred.data[k];
    return { mean, centred, variances: squares.map((total) => total / rows) };
  });
  const sample = lazy(() => {
    const products = gram(centre().centred);
    for (let k = 0; k < products.data.length; k++) products.data[k] /= rows;
    return products;
  });
  return { returns, centre, sample };
}

function entryOf({ sign, loadings, specific }: TargetMatrix, i: number, j: number): number {
  return sign * (loadings[i] * loadings[j]) + (i === j ? specific[i] : 0);
}

/** (pi - rho) / (gamma T), kept within 0 and 1. */
function bestShrinkage(centred: Matrix, sample: Matrix, target: ShrinkageTarget): number {
  const { rows, columns: n } = centred;
  let sampleError = -dot(sample.data, sample.data);
  for (let t = 0; t < rows; t++) sampleError += dot(row(centred, t), row(centred, t)) ** 2 / rows;
  const prior = target.on(centred, diagonal(sample));
  let distance = 0;
  for (let i = 0; i < n; i++)
    for (let j = 0; j < n; j++) distance += (sample.data[i * n + j] - entryOf(prior, i, j)) ** 2;
  // A target that is the sample up to rounding, as for one asset, leaves nothing to shrink.
  if (distance <= 1e-24 * dot(sample.data, sample.data)) return 0;
  return Math.min(Math.max((sampleError - target.sharedError) / (distance * rows), 0), 1);
}

/** `advance` moves the window and keeps the shrinkage. */
function shrunkFit(window: Window, target: ShrinkageTarget, shrinkage: number): Fit {
  const {
    assets,
    values: { rows, columns: n },
  } = window.returns;
  const unbiased = rows / (rows - 1);
  const prior = lazy(() => target.on(window.centre().centred, window.centre().variances));
  const moments = (): Moments => {
    const [sample, toward, covariance] = [window.sample().data, prior(), matrix(n, n)];
    for (let i = 0, k = 0; i < n; i++)
      for (let j = 0; j < n; j++, k++)
        covariance.data[k] = unbiased * ((1 - shrinkage) * sample[k] + shrinkage * entryOf(toward, i, j));
    return { mean: window.centre().mean, covariance };
  };
  const portfolio = (weights: Vector): Distribution => {
    const { mean, centred } = window.centre();
    const { sign, loadings, specific } = prior();
    const history = multiplyVector(centred, weights);
    let targetVariance = sign * dot(loadings, weights) ** 2;
    for (let i = 0; i < n; i++) targetVariance += specific[i] * weights[i] * weights[i];
    const variance = ((1 - shrinkage) * dot(history, history)) / rows + shrinkage * Math.max(targetVariance, 0);
    return normal(dot(mean, weights), Math.sqrt(unbiased * variance));
  };
  const forecast = { ...ellipticalForecast(assets, moments), portfolio };
  return {
    forecast: () => forecast,
    advance: (newRows) => shrunkFit(windowOf(slideWindow(window.returns, newRows)), target, shrinkage),
    summary: () => ({ converged: true, parameters: { shrinkage } }),
    inSample: (weights, periods) => new Array(periods).fill(portfolio(weights)),
  };
}
