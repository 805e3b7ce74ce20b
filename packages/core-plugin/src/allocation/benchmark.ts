// A benchmark in terms of the forecast's assets, so that every estimator can measure risk against it.
import {
  type Vector,
  allFinite,
  cholesky,
  choleskySolve,
  column,
  dot,
  filled,
  gram,
  multiplyTransposedVector,
  multiplyVector,
  unitVector,
} from "@tailfolio/core-linalg";
import { demean, mean } from "@tailfolio/core-stats";
import type { Benchmark, Constraints, ConvexConstraint } from "../contract/constraints.js";
import type { DecisionContext } from "../contract/context.js";
import type { Forecast } from "../contract/forecast.js";
import { InputError } from "../errors.js";
import { covarianceTimes } from "../views/covariance.js";
import { momentsOf } from "../views/derived.js";
import type { GivenBenchmark } from "./request.js";

/** Of each asset's own variance: enough to regress on more assets than rows, and too little to bias a fit. */
const RIDGE = 1e-10;

export function benchmarkOf(
  given: GivenBenchmark | undefined,
  forecast: Forecast,
  context: DecisionContext,
): Benchmark {
  const n = forecast.assets.length;
  if (!given) {
    context.note("No benchmark was given, so 1/N serves as the benchmark.", {
      code: "default",
      level: "info",
      options: ["benchmark"],
    });
    return { weights: filled(n, 1 / n) };
  }
  if ("returns" in given) return regressed(given.returns, forecast, context);
  if (given.weights.length === n && allFinite(given.weights)) return { weights: given.weights, isGiven: true };
  throw new InputError(`The benchmark needs one finite weight for each of the ${n} assets.`, {
    code: "bad-benchmark",
    options: ["benchmark"],
  });
}

/** The index is its least-squares mix of the assets plus noise of its own. Under `sample` that loses nothing. */
function regressed(index: Vector, forecast: Forecast, context: DecisionContext): Benchmark {
  const values = context.window?.().values;
  if (!values || values.rows !== index.length || !allFinite(index))
    throw new InputError(
      "A benchmark that is not a mix of the assets needs a return for every period of the window. Shorten the window, or use another benchmark.",
      { code: "bad-benchmark", options: ["window", "benchmark"] },
    );
  const { rows, columns: n } = values;
  for (let i = 0; i < n; i++)
    if (values.data[i] === index[0] && column(values, i).every((value, t) => value === index[t]))
      return { weights: unitVector(n, i) };
  const [centred, level] = [demean(values), mean(index)];
  const target = index.map((value) => value - level);
  const products = gram(centred);
  for (let i = 0; i < n; i++) products.data[i * n + i] *= 1 + RIDGE;
  const factor = cholesky(products);
  if (!factor)
    throw new InputError("The benchmark cannot be related to these assets. Leave out those that repeat others.", {
      code: "bad-benchmark",
      options: ["assets"],
    });
  if (n >= rows - 1)
    context.note(
      "With more assets than rows, some mix of them fits the benchmark by chance, so tracking error is understated. Use a longer window, or give the benchmark's weights.",
      { code: "overfitted", options: ["window", "benchmark"] },
    );
  const weights = choleskySolve(factor, multiplyTransposedVector(centred, target));
  const errors = multiplyVector(centred, weights).map((fitted, t) => target[t] - fitted);
  return { weights, residualVariance: (forecast.horizon * dot(errors, errors)) / (rows - 1) };
}

/** The benchmark that an objective should follow. */
export function benchmarkIn({ benchmark, lower }: Constraints): Benchmark {
  return benchmark?.() ?? { weights: filled(lower.length, 1 / lower.length) };
}

/** The forecast volatility, over the horizon, of the portfolio's return less the benchmark's. */
export function trackingErrorOf(
  forecast: Forecast,
  { weights: centre, residualVariance = 0 }: Benchmark,
): Required<Pick<ConvexConstraint, "at" | "form">> {
  return {
    at(weights, gradient) {
      const active = weights.map((weight, i) => weight - centre[i]);
      const marginal = covarianceTimes(forecast, active);
      const error = Math.sqrt(Math.max(dot(active, marginal), 0) + residualVariance);
      gradient?.set(marginal.map((value) => (error > 0 ? value / error : 0)));
      return error;
    },
    form: (programme) => programme.volatility(momentsOf(forecast).covariance, centre, residualVariance),
  };
}

/** Each asset's forecast beta to the benchmark. */
export function betasOf(forecast: Forecast, { weights, residualVariance = 0 }: Benchmark): Vector {
  const covariances = covarianceTimes(forecast, weights);
  const variance = dot(covariances, weights) + residualVariance;
  if (variance > 0) return covariances.map((value) => value / variance);
  throw new InputError("The benchmark has no risk, so there is no beta to it. Use another benchmark.", {
    code: "bad-benchmark",
    options: ["benchmark"],
  });
}
