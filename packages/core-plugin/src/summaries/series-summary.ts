import type { Vector } from "@tailfolio/core-linalg";
import { type TestResult, archLmTest, jarqueBeraTest, ljungBoxTest, normalQuantile } from "@tailfolio/core-stats";
import type { ParameterValues, SeriesFit } from "../contract/series-model.js";

const MAX_LAGS = 10;
/** Keeps a return whose probability rounds to 0 or 1 on the QQ plot. */
const LEAST_PROBABILITY = 1e-15;

/** What an econometrician asks of a fitted series model. */
export interface SeriesSummary {
  readonly observations: number;
  readonly converged: boolean;
  /** The estimated parameters that ended on a bound. Results of earlier versions lack it. */
  readonly onBound?: readonly string[];
  readonly parameters: ParameterValues;
  readonly standardErrors: { readonly hessian: ParameterValues; readonly robust: ParameterValues };
  readonly logLikelihood: number;
  /** 2k - 2 ln L, not divided by the observations. */
  readonly aic: number;
  readonly bic: number;
  readonly persistence: number | null;
  /** The periods in which a shock to the variance halves. */
  readonly halfLife: number | null;
  /** Of the next period, and then of each period up to the horizon. */
  readonly forecast: {
    readonly mean: number;
    readonly variance: number;
    readonly means: readonly number[];
    readonly variances: readonly number[];
  };
  /** On the standardised residuals. */
  readonly diagnostics: {
    readonly lags: number;
    readonly ljungBox: TestResult;
    readonly ljungBoxSquares: TestResult;
    readonly archLm: TestResult;
    readonly jarqueBera: TestResult;
  };
}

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
    },
  };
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
