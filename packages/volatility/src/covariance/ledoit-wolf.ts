import {
  type Matrix,
  type Vector,
  addMultiple,
  diagonal,
  divideBy,
  dot,
  gram,
  matrix,
  multiplyVector,
  row,
  sum,
} from "@tailfolio/core-linalg";
import {
  type Context,
  type Fit,
  type Moments,
  type Returns,
  defineEstimator,
  ellipticalForecast,
  independentPaths,
  lazy,
  sliceReturns,
  slideWindow,
  z,
} from "@tailfolio/core-plugin";
import { type Distribution, columnMeans, demean, normal } from "@tailfolio/core-stats";
import { savedNumber, savedWindow } from "./saved-window.js";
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
    fit(returns, { note }): Fit {
      const window = windowOf(returns);
      const sample = window.sample();
      const { centred } = window.centre();
      const target = SHRINKAGE_TARGETS[options.target](centred, sample);
      const shrinkage = options.shrinkage ?? bestShrinkage(centred, sample, target);
      if (options.target === "identity") noteInflatedRisks(window, shrinkage, note);
      return shrunkFit(window, target, shrinkage);
    },
    restore(state, seen, { note }): Fit {
      const window = windowOf(savedWindow(state, seen));
      const first = windowOf(sliceReturns(seen, 0, window.returns.values.rows));
      const shrinkage = savedNumber(state, "shrinkage");
      if (options.target === "identity") noteInflatedRisks(window, shrinkage, note);
      return shrunkFit(window, SHRINKAGE_TARGETS[options.target](first.centre().centred, first.sample()), shrinkage);
    },
  }),
});

/** Steps, so that a backtest's windows give the same note. */
const INFLATIONS = [100, 10, 3, 1.5];

/** The identity target pulls every variance toward the average, which may be thousands of times a bill fund's. */
function noteInflatedRisks(window: Window, shrinkage: number, note: Context["note"]): void {
  const variances = window.variances();
  const average = sum(variances) / variances.length;
  const factors = variances.map((variance) => Math.sqrt(1 - shrinkage + (shrinkage * average) / variance));
  const step = INFLATIONS.find((inflation) => factors.some((factor) => factor > inflation));
  if (step === undefined) return;
  const inflated = window.returns.assets
    .map((asset, j) => ({ asset, factor: factors[j] }))
    .filter(({ factor }) => factor > INFLATIONS[INFLATIONS.length - 1])
    .sort((a, b) => b.factor - a.factor)
    .map(({ asset }) => asset);
  const others =
    inflated.length > 1
      ? `, and overstates that of ${inflated.slice(1, 5).join(", ")}${inflated.length > 5 ? " and others" : ""}`
      : "";
  note(
    `Shrinking toward the average variance multiplies the volatility of ${inflated[0]} by more than ${step}${others}. Use ledoit-wolf:target=constant-correlation, which keeps each asset's own.`,
    { code: "unsuited-model", options: ["estimator"] },
  );
}

/** A window and its moments, which divide by T. */
interface Window {
  readonly returns: Returns;
  centre(): { mean: Vector; centred: Matrix };
  sample(): Matrix;
  variances(): Vector;
}

function windowOf(returns: Returns): Window {
  const { rows } = returns.values;
  const centre = lazy(() => {
    const mean = columnMeans(returns.values);
    const centred = demean(returns.values, mean);
    return { mean, centred };
  });
  const sample = lazy(() => {
    const products = gram(centre().centred);
    divideBy(products.data, rows);
    return products;
  });
  const variances = lazy(() => meanSquares(centre().centred));
  return { returns, centre, sample, variances };
}

function meanSquares(values: Matrix): Vector {
  const squares = new Float64Array(values.columns);
  for (let t = 0; t < values.rows; t++) addSquares(squares, row(values, t));
  return divideBy(squares, values.rows);
}

function addSquares(to: Vector, values: Vector): void {
  for (let j = 0; j < to.length; j++) to[j] += values[j] * values[j];
}

/** Adds `multiple` times row `i` of the target to `to`. */
function addTargetRow(to: Vector, multiple: number, { sign, loadings, specific }: TargetMatrix, i: number): void {
  // The loadings are multiplied first, so that the matrix is symmetric to the last bit.
  if (sign !== 0) for (let j = 0; j < to.length; j++) to[j] += multiple * sign * (loadings[i] * loadings[j]);
  to[i] += multiple * specific[i];
}

/** (pi - rho) / (gamma T), kept within 0 and 1. */
function bestShrinkage(centred: Matrix, sample: Matrix, target: ShrinkageTarget): number {
  const { rows, columns: n } = centred;
  const prior = target.on(centred, diagonal(sample));
  const gaps = new Float64Array(n);
  let [size, distance] = [0, 0];
  for (let i = 0; i < n; i++) {
    gaps.set(row(sample, i));
    size += dot(gaps, gaps);
    addTargetRow(gaps, -1, prior, i);
    distance += dot(gaps, gaps);
  }
  // A target that is the sample up to rounding, as for one asset, leaves nothing to shrink.
  if (distance <= 1e-24 * size) return 0;
  let sampleError = -size;
  for (let t = 0; t < rows; t++) sampleError += dot(row(centred, t), row(centred, t)) ** 2 / rows;
  return Math.min(Math.max((sampleError - target.sharedError) / (distance * rows), 0), 1);
}

/** `advance` moves the window and keeps the shrinkage. */
function shrunkFit(window: Window, target: ShrinkageTarget, shrinkage: number): Fit {
  const {
    assets,
    values: { rows, columns: n },
  } = window.returns;
  const unbiased = rows / (rows - 1);
  const prior = lazy(() => target.on(window.centre().centred, window.variances()));
  const moments = (): Moments => {
    const [sample, toward, covariance] = [window.sample(), prior(), matrix(n, n)];
    for (let i = 0; i < n; i++) {
      const own = row(covariance, i);
      addMultiple(own, unbiased * (1 - shrinkage), row(sample, i));
      addTargetRow(own, unbiased * shrinkage, toward, i);
    }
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
    paths: (horizon, count, random) => independentPaths(forecast, horizon, count, random),
    state: () => ({ periods: rows, shrinkage }),
    advance: (newRows) => shrunkFit(windowOf(slideWindow(window.returns, newRows)), target, shrinkage),
    summary: () => ({ converged: true, parameters: { shrinkage } }),
    inSample: (weights, periods) => new Array(periods).fill(portfolio(weights)),
  };
}
