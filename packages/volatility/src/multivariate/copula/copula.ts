import { type Matrix, matrix, multiply, row, solveLower, sum } from "@tailfolio/core-linalg";
import { type Forecast, lazy, scenarioForecast } from "@tailfolio/core-plugin";
import { type Distribution, deriveSeed, seededRandom, transport } from "@tailfolio/core-stats";
import { lowerRoot } from "../correlation/root.js";
import { type JointLaw, ellipticalShocks } from "../joint-law.js";
import { type Margins, meanProducts } from "../margins.js";
import type { Outlook } from "../outlook.js";
import { type Dependence, MAX_JOINT_ASSETS } from "../two-step.js";
import { copulaLikelihoods, estimateDegrees } from "./likelihood.js";
import { ellipticalMargin, normalScore, normalScoresOf, rescoring } from "./scores.js";

/** A forecast is this many scenarios. */
const SCENARIOS = 10_000;
export const MAX_COPULA_ASSETS = 1000;

/**
 * A normal or t copula (Patton 2006; Jondeau and Rockinger 2006): each asset keeps its own law, and the correlations are
 * those of its scores, the returns taken through that law to the copula's. A t copula's degrees of freedom, if not given,
 * are estimated under the normal copula's correlations, and the correlations then again.
 */
export function fitCopula(
  margins: Margins,
  given: number | undefined,
  seed: number,
  correlate: (scored: Margins) => Dependence,
): { dependence: Dependence; law: JointLaw } {
  const normalScores = normalScoresOf(margins);
  const { rows, columns, data } = normalScores;
  const nu =
    given ?? (columns > 1 ? estimateDegrees(correlate({ ...margins, standardised: normalScores }), normalScores) : 500);
  const rescore = rescoring(nu);
  const dependence = correlate({ ...margins, standardised: matrix(rows, columns, data.map(rescore)) });
  const shape = ellipticalMargin(nu);
  const maps = new WeakMap<Distribution, (shock: number) => number>();
  const marginsOf = (outlook: Outlook): ((shock: number) => number)[] =>
    margins.assets.map((_, i) => {
      const law = outlook.innovationsOf(i);
      return maps.get(law) ?? (maps.set(law, transport(shape, law)).get(law) as (shock: number) => number);
    });
  const draws = lazy(() => sphericalDraws(columns, nu, seed));
  const law: JointLaw = {
    parameters: nu === Infinity ? {} : { nu },
    logLikelihood: lazy(() =>
      columns > MAX_JOINT_ASSETS
        ? undefined
        : sum(margins.fits.map((fit) => fit.logLikelihood)) + copulaLikelihoods(dependence, normalScores, [nu])[0],
    ),
    score: (own, value) => rescore(normalScore(own, value)),
    shocks: (outlook) => ({ ...ellipticalShocks(nu), margins: marginsOf(outlook) }),
    forecast: (outlook) => forecastOf(margins.assets, outlook, draws(), marginsOf(outlook)),
  };
  return { dependence, law };
}

/** The same draws serve every period. They come in opposite pairs, and are mended to have no correlation at all. */
function sphericalDraws(assets: number, nu: number, seed: number): Matrix {
  const [source, random] = [ellipticalShocks(Infinity), seededRandom(deriveSeed(seed, "copula"))];
  const half = matrix(SCENARIOS / 2, assets);
  for (let k = 0; k < half.rows; k++) source.draw(random, row(half, k));
  const root = lowerRoot(meanProducts(half));
  const draws = matrix(SCENARIOS, assets);
  for (let k = 0; k < half.rows; k++) {
    const radius = nu === Infinity ? 1 : Math.sqrt((nu - 2) / (2 * random.gamma(nu / 2)));
    const white = solveLower(root, row(half, k));
    for (let i = 0, at = 2 * k * assets; i < assets; i++)
      draws.data[at + assets + i] = -(draws.data[at + i] = radius * white[i]);
  }
  return draws;
}

function forecastOf(
  assets: readonly string[],
  { mean, deviations, correlation }: Outlook,
  draws: Matrix,
  margins: readonly ((shock: number) => number)[],
): Forecast {
  const n = assets.length;
  // A triangular root treats the assets unequally, so it takes them by volatility, not by column or name.
  const order = [...assets.keys()].sort((a, b) => deviations[a] - deviations[b]);
  const sorted = correlation.data.map((_, k) => correlation.data[order[Math.floor(k / n)] * n + order[k % n]]);
  const root = lowerRoot(matrix(n, n, sorted));
  const mixing = matrix(n, n);
  for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) mixing.data[j * n + order[i]] = root.data[i * n + j];
  const scenarios = multiply(draws, mixing);
  const { data } = scenarios;
  for (let k = 0; k < data.length;)
    for (let i = 0; i < n; i++, k++) data[k] = mean[i] + deviations[i] * margins[i](data[k]);
  return { ...scenarioForecast(assets, scenarios), scenarios: () => ({ returns: scenarios }) };
}
