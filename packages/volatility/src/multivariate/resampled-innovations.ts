import {
  type Matrix,
  type Vector,
  dot,
  matrix,
  multiply,
  multiplyVector,
  row,
  symmetricRoot,
  transpose,
} from "@tailfolio/core-linalg";
import { type Comoments, type Forecast, lazy, scenarioComoments, scenarioForecast } from "@tailfolio/core-plugin";
import { type Distribution, discrete, empirical, normalMixture } from "@tailfolio/core-stats";
import { type JointLaw, normalLogLikelihood } from "./elliptical-innovations.js";
import { inverseRootTimes } from "./inverse-root.js";
import { type Outlook, outlooksOf } from "./outlook.js";
import type { Dependence } from "./two-step.js";

/** The window's innovations, as they would move the returns of a period with another outlook. */
interface Replay {
  portfolio(outlook: Outlook, weights: Vector): Vector;
  /** Periods by assets. */
  assets(outlook: Outlook): Matrix;
}

/** Filtered historical simulation: each of the window's innovations is equally likely. */
export function empiricalInnovations(dependence: Dependence): JointLaw {
  const { assets } = dependence.margins;
  const replay = replayOf(dependence);
  return {
    parameters: {},
    logLikelihood: lazy(() => normalLogLikelihood(dependence)),
    forecast(outlook) {
      const views = lazy(() => scenarioForecast(assets, replay.assets(outlook)) as Required<Forecast>);
      return {
        assets,
        horizon: 1,
        portfolio: (weights) => empirical(replay.portfolio(outlook, weights)),
        portfolios: (weights) => views().portfolios(weights),
        moments: () => views().moments(),
        comoments: () => views().comoments(),
        scenarios: () => views().scenarios(),
      };
    },
  };
}

/**
 * Rombouts and Verbeek's Gaussian kernel density of the innovations. A portfolio is then an equal mixture of normals
 * about its replayed returns, each with `bandwidth` times its standard deviation.
 */
export function kernelInnovations(dependence: Dependence, bandwidth: number): JointLaw {
  const { assets } = dependence.margins;
  const replay = replayOf(dependence);
  const share = bandwidth * bandwidth;
  return {
    parameters: { bandwidth },
    logLikelihood: lazy(() => normalLogLikelihood(dependence)),
    forecast(outlook) {
      const centres = lazy(() => replay.assets(outlook));
      const byAsset = lazy(() => transpose(centres()));
      const smoothed = (outcomes: Vector, weights: Vector): Distribution => {
        const spread = bandwidth * outlook.deviationOf(weights);
        return spread > 0 ? normalMixture(outcomes, spread) : discrete(outcomes);
      };
      return {
        assets,
        horizon: 1,
        portfolio: (weights) => smoothed(replay.portfolio(outlook, weights), weights),
        portfolios(weights) {
          const outcomes = multiply(weights, byAsset());
          return Array.from({ length: weights.rows }, (_, k) => smoothed(row(outcomes, k), row(weights, k)));
        },
        moments: lazy(() => {
          const { rows } = centres();
          const { mean, covariance } = (scenarioForecast(assets, centres()) as Required<Forecast>).moments();
          const blur = outlook.covariance().data;
          covariance.data.forEach((value, k) => (covariance.data[k] = (value * (rows - 1)) / rows + share * blur[k]));
          return { mean, covariance };
        }),
        comoments: lazy(() => blurred(scenarioComoments(centres()), outlook.covariance(), share)),
      };
    },
  };
}

/** The co-moments after independent normal noise is added, whose covariance is `share` times that given. */
function blurred(comoments: Comoments, covariance: Matrix, share: number): Comoments {
  return {
    at(weights, gradients) {
      const { second, third, fourth } = comoments.at(weights, gradients);
      const marginal = multiplyVector(covariance, weights);
      const noise = share * dot(marginal, weights);
      for (let i = 0; gradients && i < weights.length; i++) {
        const byNoise = 2 * share * marginal[i];
        gradients.fourth[i] += 6 * (gradients.second[i] * noise + (second + noise) * byNoise);
        gradients.second[i] += byNoise;
      }
      return { second: second + noise, third, fourth: fourth + 6 * second * noise + 3 * noise * noise };
    },
  };
}

/** Innovations are H^(-1/2) e with the symmetric root. Where correlations are constant, each asset is simply rescaled. */
function replayOf(dependence: Dependence): Replay {
  const { constant, margins } = dependence;
  const { rows, columns } = margins.residuals;
  const innovations = constant ? margins.standardised : matrix(rows, columns);
  if (!constant)
    for (const [t, outlook] of outlooksOf(dependence))
      row(innovations, t).set(inverseRootTimes(outlook.covariance(), row(margins.residuals, t)));
  return {
    portfolio({ mean, deviations, covariance }, weights) {
      const exposures = constant
        ? weights.map((weight, i) => weight * deviations[i])
        : multiplyVector(covariance(), inverseRootTimes(covariance(), weights));
      const outcomes = multiplyVector(innovations, exposures);
      const centre = dot(mean, weights);
      for (let t = 0; t < rows; t++) outcomes[t] += centre;
      return outcomes;
    },
    assets({ mean, deviations, covariance }) {
      const shocks = constant
        ? innovations.data.map((value, k) => value * deviations[k % columns])
        : multiply(innovations, symmetricRoot(covariance())).data;
      return matrix(
        rows,
        columns,
        shocks.map((shock, k) => shock + mean[k % columns]),
      );
    },
  };
}
