import {
  type Matrix,
  type Vector,
  dot,
  fromRows,
  multiplyVector,
  quadraticForm,
  symmetricEigen,
  transpose,
} from "@tailfolio/core-linalg";
import { type Distribution, discrete, locationScale } from "@tailfolio/core-stats";
import type { Comoments, Forecast } from "../contract/forecast.js";
import { demand, demandClose } from "./check.js";
import { fingerprint, spreadOf } from "./distribution-checks.js";

/** Wide enough for the gap between dividing by T and by T - 1. */
const TOLERANCE = 0.01;
const ORDERS = ["second", "third", "fourth"] as const;

export function demandViewsAgree(forecast: Forecast, portfolios: readonly Vector[]): void {
  const batch = forecast.portfolios?.(fromRows(portfolios));
  const moments = forecast.moments?.();
  const scenarios = forecast.scenarios?.();
  const shape = forecast.standardised?.();
  demand(!shape || moments, "A forecast with `standardised` needs `moments` too.");
  portfolios.forEach((weights, k) => {
    const law = forecast.portfolio(weights);
    if (batch) demandAlike("`portfolios`", batch[k], law, 1e-6);
    if (moments) {
      demandClose("The mean from `moments`", dot(moments.mean, weights), law.mean, 1e-6, spreadOf(law));
      demandClose("The variance from `moments`", quadraticForm(moments.covariance, weights), law.variance, TOLERANCE);
    }
    if (scenarios)
      demandAlike(
        "`scenarios`",
        discrete(multiplyVector(scenarios.returns, weights), scenarios.probabilities),
        law,
        TOLERANCE,
      );
    if (shape) demandAlike("`standardised`", locationScale(shape, law.mean, Math.sqrt(law.variance)), law, 1e-6);
    if (forecast.comoments) demandComoments(forecast.comoments(), weights, law);
  });
}

export function demandAlike(view: string, got: Distribution, wanted: Distribution, tolerance: number): void {
  const spread = spreadOf(wanted);
  const [own, other] = [fingerprint(got), fingerprint(wanted)];
  ["mean", "variance", "5% quantile", "5% tail mean"].forEach((figure, k) =>
    demandClose(`The ${figure} from ${view}`, own[k], other[k], tolerance, k === 1 ? wanted.variance : spread),
  );
}

function demandComoments(comoments: Comoments, weights: Vector, law: Distribution): void {
  const gradients = { second: weights.slice(), third: weights.slice(), fourth: weights.slice() };
  const moments = { ...comoments.at(weights, gradients) };
  demandClose("The variance from `comoments`", moments.second, law.variance, TOLERANCE);
  demandClose("The skewness from `comoments`", moments.third / moments.second ** 1.5, law.skewness, TOLERANCE, 1);
  demandClose("The kurtosis from `comoments`", moments.fourth / moments.second ** 2, law.kurtosis, TOLERANCE);
  ORDERS.forEach((order, k) => {
    demandGradient(
      `the ${order} co-moment`,
      (at) => comoments.at(at)[order],
      weights,
      gradients[order],
      moments.second ** (1 + k / 2),
    );
  });
}

/** Against central differences. `scale` is the size of the function's values. */
export function demandGradient(
  what: string,
  f: (weights: Vector) => number,
  weights: Vector,
  gradient: Vector,
  scale: number,
): void {
  const step = 1e-6;
  const moved = (j: number, by: number): number => f(weights.map((weight, i) => (i === j ? weight + by : weight)));
  const size = Math.max(scale, ...gradient.map(Math.abs));
  weights.forEach((_, j) =>
    demandClose(
      `The gradient of ${what} in asset ${j + 1}`,
      gradient[j],
      (moved(j, step) - moved(j, -step)) / (2 * step),
      1e-3,
      size,
    ),
  );
}

export function demandSemidefinite(what: string, a: Matrix, size: number): void {
  demand(
    a.rows === size && a.columns === size && a.data.every(Number.isFinite),
    `${what} must be ${size} by ${size}, and finite.`,
  );
  const { values } = symmetricEigen(a);
  const slack = 1e-10 * values[size - 1];
  demand(
    transpose(a).data.every((entry, k) => Math.abs(entry - a.data[k]) <= Math.abs(slack)),
    `${what} is not symmetric.`,
  );
  demand(values[0] >= -slack, `${what} has the negative eigenvalue ${values[0]}.`);
}
