import type { Vector } from "@tailfolio/core-linalg";
import {
  archLmTest,
  berkowitzTest,
  jarqueBeraTest,
  ljungBoxTest,
  mean,
  normalCdf,
  normalQuantile,
  signBiasTests,
  stabilityTests,
  uniformityTest,
} from "@tailfolio/core-stats";
import type { SeriesFit } from "../contract/series-model.js";
import type { seriesSummarySchema } from "../results/fit-result.js";
import type { ResultOf } from "../results/parts.js";

const MOST_BINS = 20;
/** The news impact curve runs over this many standard deviations each way, in steps of a fifth. */
const IMPACT_REACH = 4;
const MAX_LAGS = 10;
/** Keeps a return whose probability rounds to 0 or 1 on the QQ plot. */
const LEAST_PROBABILITY = 1e-15;

/** What an econometrician asks of a fitted series model. */
export type SeriesSummary = ResultOf<typeof seriesSummarySchema>;
type Diagnostics = SeriesSummary["diagnostics"];

export function summariseSeriesFit(fit: SeriesFit, series: Vector, horizon = 1): SeriesSummary {
  const { observations, converged, parameters, logLikelihood, persistence = null } = fit;
  const estimated = fit.estimated ?? Object.keys(parameters).length;
  const residuals = series.map((value, t) => (value - fit.means[t]) / Math.sqrt(fit.variances[t]));
  const lags = Math.max(Math.min(MAX_LAGS, Math.floor(series.length / 5)), 1);
  const { means, variances } = fit.forecastPath(horizon);
  return {
    observations,
    converged,
    onBound: fit.onBound ?? [],
    parameters,
    standardErrors: fit.standardErrors?.() ?? { hessian: {}, robust: {} },
    logLikelihood,
    aic: 2 * estimated - 2 * logLikelihood,
    bic: Math.log(observations) * estimated - 2 * logLikelihood,
    persistence,
    halfLife: persistence !== null && persistence > 0 && persistence < 1 ? Math.log(0.5) / Math.log(persistence) : null,
    forecast: { mean: means[0], variance: variances[0], means: Array.from(means), variances: Array.from(variances) },
    diagnostics: {
      lags,
      ljungBox: ljungBoxTest(residuals, lags),
      ljungBoxSquares: ljungBoxTest(
        residuals.map((value) => value * value),
        lags,
      ),
      archLm: archLmTest(residuals, lags),
      jarqueBera: jarqueBeraTest(residuals),
      signBias: signBiasTests(
        series.map((value, t) => value - fit.means[t]),
        residuals,
      ),
      stability: stabilityOf(fit),
      transform: transformOf(normalScores(fit, series)),
    },
    newsImpact: newsImpactOf(fit),
  };
}

function stabilityOf(fit: SeriesFit): Diagnostics["stability"] {
  const scores = fit.scores?.();
  if (!scores?.names.length) return undefined;
  const { joint, each } = stabilityTests(scores.values);
  return { joint, each: Object.fromEntries(scores.names.map((name, j) => [name, each[j]])) };
}

function transformOf(scores: Vector): Diagnostics["transform"] {
  // Pearson's test wants five returns or more to a bin.
  const counts = new Array<number>(Math.max(Math.min(MOST_BINS, Math.floor(scores.length / 5)), 2)).fill(0);
  for (const score of scores) counts[Math.min(Math.floor(normalCdf(score) * counts.length), counts.length - 1)]++;
  return { counts, pearson: uniformityTest(counts), berkowitz: berkowitzTest(scores) };
}

function newsImpactOf(fit: SeriesFit): SeriesSummary["newsImpact"] {
  if (!fit.newsImpact) return undefined;
  const variance = mean(fit.variances);
  const residuals = new Float64Array(10 * IMPACT_REACH + 1).map((_, k) => (k / 5 - IMPACT_REACH) * Math.sqrt(variance));
  return { residuals: [...residuals], variances: [...fit.newsImpact(residuals, variance)] };
}

/** What a user should know before relying on a fit to the series called `name`. Nothing for an ordinary fit. */
export function seriesFitNotes({ converged, onBound = [], parameters }: SeriesFit, name: string): string[] {
  if (!converged) return [`The fit to ${name} did not converge, so its parameters may not be the most likely ones.`];
  // A term that drops out, as alpha does where only losses raise the variance, leaves a smaller model that is sound.
  const droppedOut = (key: string): boolean => parameters[key] === 0 && (key !== "alpha" || parameters.gamma > 0);
  const held = onBound.filter((key) => !droppedOut(key));
  if (held.length === 0) return [];
  const values = held.map((key) => `${key} = ${Number(parameters[key].toPrecision(4))}`).join(", ");
  return [
    `The fit to ${name} ended on a bound (${values}): the model's limits set those values, not the data, so the usual standard errors do not apply. Try a longer window or another model.`,
  ];
}

/** Each return through its own conditional cdf, then the normal quantile: standard normal if the model is right, whatever its law. */
export function normalScores(fit: SeriesFit, series: Vector): Vector {
  return series.map((value, t) =>
    normalQuantile(Math.min(Math.max(fit.distributionAt(t).cdf(value), LEAST_PROBABILITY), 1 - LEAST_PROBABILITY)),
  );
}
