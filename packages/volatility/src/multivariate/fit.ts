import { type Vector, cholesky, row } from "@tailfolio/core-linalg";
import {
  type DependenceReport,
  type Fit,
  type FitSummary,
  type Forecast,
  type Json,
  NotConvergedError,
  type ParameterValues,
  type Paths,
  type Returns,
  type SeriesFit,
  lazy,
} from "@tailfolio/core-plugin";
import type { Distribution, Random } from "@tailfolio/core-stats";
import { sliceSide } from "../side.js";
import type { CorrelationFilter } from "./correlation/recursion.js";
import type { JointLaw } from "./joint-law.js";
import { innovationsOf } from "./margins.js";
import { Outlook, outlooksOf } from "./outlook.js";
import { reportDependence } from "./report.js";
import { type PathSampler, pathSampler } from "./simulation.js";
import { type Dependence, MAX_JOINT_ASSETS } from "./two-step.js";

/** What a fit shares with those advanced from it. */
export interface Estimated {
  readonly dependence: Dependence;
  readonly law: JointLaw;
  /** Set where nothing keeps the correlation matrix positive definite. */
  readonly unrestricted?: boolean;
  /** Of the window. */
  readonly dates: readonly string[];
  readonly state: () => Json;
}

/** Margins, correlations and a joint law. After `advance`, the summary and the in-sample forecasts are still the window's. */
export class MultivariateFit implements Fit {
  readonly forecast: () => Forecast;
  readonly #outlook: () => Outlook;
  #sampler: { readonly horizon: number; readonly draw: PathSampler } | undefined;

  static of(estimated: Estimated): MultivariateFit {
    const { margins, start, constant } = estimated.dependence;
    const filter = start();
    for (let t = 0; !constant && t < margins.residuals.rows; t++)
      filter.observe(row(margins.standardised, t), row(margins.residuals, t));
    return new MultivariateFit(estimated, margins.fits, filter);
  }

  private constructor(
    readonly estimated: Estimated,
    private readonly fits: readonly SeriesFit[],
    private readonly filter: CorrelationFilter,
  ) {
    this.forecast = lazy(() => estimated.law.forecast(this.#outlook()));
    this.#outlook = lazy(() => {
      const correlation = filter.correlation();
      if (estimated.unrestricted && !cholesky(correlation))
        throw new NotConvergedError(
          "The unrestricted model forecasts a covariance that is not positive definite. Use definite=true.",
        );
      const { mean, deviations } = this.#nextMoments(fits);
      return new Outlook(mean, deviations, correlation, (i) => innovationsOf(fits[i]));
    });
  }

  paths(horizon: number, count: number, random: Random): Paths {
    if (this.#sampler?.horizon !== horizon) {
      const shocks = this.estimated.law.shocks(this.#outlook());
      this.#sampler = { horizon, draw: pathSampler(this.fits, this.filter, shocks, horizon) };
    }
    return this.#sampler.draw(count, random);
  }

  state(): Json {
    return this.estimated.state();
  }

  advance({ values, side }: Returns): Fit {
    const { dependence, law } = this.estimated;
    const filter = this.filter.copy();
    let { fits } = this;
    for (let t = 0; t < values.rows; t++) {
      const returns = row(values, t);
      if (!dependence.constant) {
        const { mean, deviations } = this.#nextMoments(fits);
        const residuals = returns.map((value, i) => value - mean[i]);
        filter.observe(
          residuals.map((residual, i) => law.score?.(fits[i].forecast(), returns[i]) ?? residual / deviations[i]),
          residuals,
        );
      }
      const sideRow = sliceSide(side, t, t + 1);
      fits = fits.map((fit, i) => fit.advance(returns.slice(i, i + 1), sideRow));
    }
    return new MultivariateFit(this.estimated, fits, filter);
  }

  summary(): FitSummary {
    const { dependence, law } = this.estimated;
    const { assets, fits } = dependence.margins;
    const byAsset = (values: (fit: SeriesFit) => ParameterValues | undefined): ParameterValues =>
      Object.fromEntries(
        fits.flatMap((fit, i) =>
          Object.entries(values(fit) ?? {}).map(([name, value]) => [`${assets[i]}.${name}`, value]),
        ),
      );
    const ownErrors =
      !dependence.joint && fits.length <= MAX_JOINT_ASSETS ? byAsset((fit) => fit.standardErrors?.().robust) : {};
    return {
      converged: dependence.converged && fits.every((fit) => fit.converged),
      parameters: { ...dependence.parameters, ...law.parameters, ...byAsset((fit) => fit.parameters) },
      logLikelihood: law.logLikelihood(),
      standardErrors: { ...dependence.standardErrors(), ...ownErrors },
      onBound: fits.flatMap((fit, i) => (fit.onBound ?? []).map((name) => `${assets[i]}.${name}`)),
    };
  }

  dependence(weights: Vector): DependenceReport | undefined {
    const { dependence, dates } = this.estimated;
    return reportDependence(dependence, dates, weights, this.forecast().portfolio(weights));
  }

  inSample(weights: Vector, periods: number): Distribution[] {
    return Array.from(this.inSampleForecasts(periods), (forecast) => forecast.portfolio(weights));
  }

  *inSampleForecasts(periods: number): Generator<Forecast> {
    const { dependence, law } = this.estimated;
    for (const [, outlook] of outlooksOf(dependence, dependence.margins.residuals.rows - periods))
      yield law.forecast(outlook);
  }

  #nextMoments(fits: readonly SeriesFit[]): { mean: Vector; deviations: Vector } {
    const [mean, deviations] = [new Float64Array(fits.length), new Float64Array(fits.length)];
    fits.forEach((fit, i) => {
      const next = fit.forecast();
      mean[i] = next.mean;
      deviations[i] = Math.sqrt(next.variance);
      if (!(deviations[i] > 0 && deviations[i] < Infinity))
        throw new NotConvergedError(
          `The series model forecasts a variance of ${next.variance} for ${this.estimated.dependence.margins.assets[i]}. Use another model, or leave the asset out.`,
        );
    });
    return { mean, deviations };
  }
}
