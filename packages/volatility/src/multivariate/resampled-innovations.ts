import {
  type Matrix,
  type Vector,
  dot,
  multiply,
  multiplyVector,
  row,
  solveLower,
  transpose,
} from "@tailfolio/core-linalg";
import { type Comoments, type Forecast, lazy, scenarioComoments, scenarioForecast } from "@tailfolio/core-plugin";
import { type Distribution, discrete, empirical, normalMixture } from "@tailfolio/core-stats";
import { lowerRoot } from "./correlation/root.js";
import { normalLogLikelihood } from "./elliptical-innovations.js";
import type { JointLaw, ShockSource } from "./joint-law.js";
import type { Outlook } from "./outlook.js";
import { type Replay, replayOf } from "./replay.js";
import type { Dependence } from "./two-step.js";

/** Filtered historical simulation: each of the window's innovations is equally likely. */
export function empiricalInnovations(dependence: Dependence): JointLaw {
  const { assets } = dependence.margins;
  const replay = replayOf(dependence);
  return {
    parameters: {},
    logLikelihood: lazy(() => normalLogLikelihood(dependence)),
    shocks: (outlook) => resampledShocks(replay, outlook, 0, dependence.constant),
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
    shocks: (outlook) => resampledShocks(replay, outlook, bandwidth),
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

/**
 * Draws one of the window's innovations, as it would be in the first period, and blurs it by `bandwidth`. The blur widens
 * the returns, but not the shocks that move the variances, which would otherwise grow in every period.
 */
function resampledShocks(replay: Replay, outlook: Outlook, bandwidth: number, correlated = false): ShockSource {
  const pool = replay.standardised(outlook);
  const { rows, columns: n, data } = pool;
  if (correlated) return { correlated, draw: (random, out) => (out.set(row(pool, random.integer(rows))), 1) };
  const root = lowerRoot(outlook.correlation);
  const white = data.slice();
  for (let t = 0; t < rows; t++) solveLower(root, row(pool, t), white.subarray(t * n, (t + 1) * n));
  const widening = Math.sqrt(1 + bandwidth * bandwidth);
  return {
    widening,
    draw(random, out) {
      const at = random.integer(rows) * n;
      for (let i = 0; i < n; i++)
        out[i] = bandwidth > 0 ? (white[at + i] + bandwidth * random.normal()) / widening : white[at + i];
      return Math.sqrt(dot(out, out) / n);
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
