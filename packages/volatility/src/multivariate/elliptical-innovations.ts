import { type Matrix, type Vector, cholesky, dot, row, solveLower, sum } from "@tailfolio/core-linalg";
import { type ParameterValues, ellipticalForecast, lazy } from "@tailfolio/core-plugin";
import {
  type Distribution,
  LOG_ROOT_TWO_PI,
  digamma,
  locationScale,
  logGamma,
  maximiseLikelihood,
  standardNormal,
  studentT,
} from "@tailfolio/core-stats";
import { DEGREES_OF_FREEDOM } from "../univariate/laws/student.js";
import { type JointLaw, ellipticalShocks } from "./joint-law.js";
import { outlooksOf } from "./outlook.js";
import { type Dependence, MAX_JOINT_ASSETS, isRegular } from "./two-step.js";

export function normalInnovations(dependence: Dependence): JointLaw {
  return ellipticalLaw(dependence, standardNormal, {}, () => normalLogLikelihood(dependence));
}

export function normalLogLikelihood(dependence: Dependence): number | undefined {
  const fit = mahalanobis(dependence);
  return (
    fit &&
    -0.5 * (fit.logDeterminants + sum(fit.distances)) - dependence.margins.residuals.data.length * LOG_ROOT_TWO_PI
  );
}

/** The multivariate t with unit variances. Where the joint density is out of reach, its margins' likelihoods are summed. */
export function studentInnovations(dependence: Dependence): JointLaw {
  const { standardised } = dependence.margins;
  const joint = mahalanobis(dependence);
  const dimension = joint ? standardised.columns : 1;
  const distances = joint?.distances ?? standardised.data.map((value) => value * value);
  const evaluate = ([reciprocal]: Vector, gradient: Vector): number => {
    const nu = 1 / reciprocal;
    const power = (nu + dimension) / 2;
    let logs = 0;
    let shares = 0;
    for (const distance of distances) {
      logs += Math.log1p(distance / (nu - 2));
      shares += distance / (nu - 2 + distance);
    }
    const peakSlope = 0.5 * (digamma(power) - digamma(nu / 2) - dimension / (nu - 2));
    gradient[0] = -nu * nu * (distances.length * peakSlope - 0.5 * logs + (power * shares) / (nu - 2));
    return (
      distances.length * (logGamma(power) - logGamma(nu / 2) - 0.5 * dimension * Math.log(Math.PI * (nu - 2))) -
      power * logs
    );
  };
  const [lower, upper, start] = [DEGREES_OF_FREEDOM.upper, DEGREES_OF_FREEDOM.lower, 7].map((nu) =>
    Float64Array.of(1 / nu),
  );
  const { point, value } = maximiseLikelihood({ lower, upper, evaluate }, start);
  const nu = 1 / point[0];
  return ellipticalLaw(dependence, studentT(nu), { nu }, () => joint && value - 0.5 * joint.logDeterminants);
}

function ellipticalLaw(
  { margins }: Dependence,
  shape: Distribution,
  parameters: ParameterValues,
  logLikelihood: () => number | undefined,
): JointLaw {
  return {
    parameters,
    logLikelihood: lazy(logLikelihood),
    // Not a spread, whose copy would get a hidden class of its own in each period of a backtest.
    forecast: (outlook) =>
      Object.assign(
        ellipticalForecast(margins.assets, () => ({ mean: outlook.mean, covariance: outlook.covariance() }), shape),
        {
          portfolio: (weights: Vector) =>
            locationScale(shape, dot(outlook.mean, weights), outlook.deviationOf(weights)),
        },
      ),
    shocks: () => ellipticalShocks(shape.tailIndex ?? Infinity),
  };
}

/** Each period's e' inverse(H) e and the sum of ln |H|. Nothing where the assets are too many, or collinear. */
function mahalanobis(dependence: Dependence): { distances: Vector; logDeterminants: number } | undefined {
  const { standardised } = dependence.margins;
  const { rows, columns: size } = standardised;
  if (size > MAX_JOINT_ASSETS || !isRegular(dependence.start().correlation())) return undefined;
  const distances = new Float64Array(rows);
  const whitened = new Float64Array(size);
  let logDeterminants = 0;
  let factored: Matrix | undefined;
  let factor: Matrix | undefined;
  for (const [t, { correlation, deviations }] of outlooksOf(dependence)) {
    if (correlation !== factored) factor = cholesky((factored = correlation), factor);
    if (!factor) return undefined;
    solveLower(factor, row(standardised, t), whitened);
    distances[t] = dot(whitened, whitened);
    for (let i = 0; i < size; i++) logDeterminants += 2 * Math.log(factor.data[i * size + i] * deviations[i]);
  }
  return { distances, logDeterminants };
}
