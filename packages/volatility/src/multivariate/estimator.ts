import { column } from "@tailfolio/core-linalg";
import { type Estimator, type FitContext, InputError, type Returns, type SeriesModel } from "@tailfolio/core-plugin";
import { checkPeriodsFor } from "../checks.js";
import { type JointLaw, normalInnovations, studentInnovations } from "./elliptical-innovations.js";
import { MultivariateFit } from "./fit.js";
import { type Margins, marginsOf } from "./margins.js";
import { estimateJointly } from "./one-step.js";
import type { ProcessFactory } from "./processes/process.js";
import { empiricalInnovations, kernelInnovations } from "./resampled-innovations.js";
import {
  type Dependence,
  type LikelihoodKind,
  choosesComposite,
  constantDependence,
  estimateGivenMargins,
} from "./two-step.js";

const LAWS = {
  normal: normalInnovations,
  t: studentInnovations,
  // A portfolio has one dimension however many assets it holds, so the paper's rule for two assets serves all.
  kernel: (dependence: Dependence, bandwidth?: number): JointLaw =>
    kernelInnovations(dependence, bandwidth ?? dependence.margins.residuals.rows ** (-1 / 6)),
  empirical: empiricalInnovations,
};

/** Constant correlations keep two matrices of every pair. Moving ones keep several, and update them every period. */
const [MAX_CONSTANT_ASSETS, MAX_MOVING_ASSETS] = [5000, 3000];

export interface MultivariateOptions {
  readonly model: SeriesModel;
  readonly innovations: keyof typeof LAWS;
  readonly bandwidth?: number;
  readonly estimation?: "two-step" | "one-step";
  readonly likelihood?: LikelihoodKind;
}

/** How correlations move. */
export interface CorrelationModel {
  readonly process: ProcessFactory;
  readonly unrestricted?: boolean;
  check(periods: number, assets: number): void;
}

/** A series model for each asset, a model of their correlations (constant if none is given) and a joint law. */
export function multivariateEstimator(options: MultivariateOptions, correlations?: CorrelationModel): Estimator {
  const { model, innovations, bandwidth, estimation, likelihood = "auto" } = options;
  const joint = estimation === "one-step";
  if (bandwidth !== undefined && innovations !== "kernel")
    throw new InputError("Only a kernel has a bandwidth. Add innovations=kernel, or leave it out.");
  if (joint && likelihood === "composite")
    throw new InputError("One-step estimation uses the full likelihood. Leave out one of the two options.");
  const estimate = (margins: Margins, context: FitContext, previous?: Dependence): Dependence => {
    if (!correlations || margins.assets.length === 1) return constantDependence(margins);
    const composite = choosesComposite(margins, joint ? "full" : likelihood, context);
    const process = correlations.process(margins, joint);
    const twoStep = estimateGivenMargins(margins, process, composite, previous?.maximum);
    return joint && twoStep.maximum ? estimateJointly(margins, process, twoStep.maximum.point) : twoStep;
  };
  return {
    check(periods, assets) {
      correlations?.check(periods, assets);
      const most = correlations ? MAX_MOVING_ASSETS : MAX_CONSTANT_ASSETS;
      if (assets > most)
        throw new InputError(
          `This model keeps a correlation for every pair of assets, so it takes at most ${most} assets, not ${assets}. Use factor, which keeps no pairs.`,
        );
      checkPeriodsFor(model, periods);
      if (correlations && (innovations === "kernel" || innovations === "empirical") && periods < 2 * assets)
        throw new InputError(
          `The ${innovations} innovations invert each period's covariance, so ${assets} assets need at least ${2 * assets} returns, but there are ${periods}. Give a longer window, or use ccc.`,
        );
    },
    fit(returns, context) {
      const previous = context.previous instanceof MultivariateFit ? context.previous.estimated.dependence : undefined;
      const dependence = estimate(fitMargins(model, returns, previous?.margins), context, previous);
      const { assets, fits } = dependence.margins;
      if (!dependence.converged)
        context.note(
          "The estimate of the correlations did not converge, so its best point was used. Try a longer window, or ccc.",
        );
      else
        fits.forEach((fit, i) => {
          if (!fit.converged)
            context.note(
              `The series model did not converge for ${assets[i]}, so its best point was used. Try a simpler model or a longer window.`,
            );
        });
      if (innovations === "normal" && fits.some((fit) => fit.forecast().kurtosis !== 3))
        context.note(
          "The series model's own law shaped its estimates, but portfolios are forecast as normal. Set innovations to t, kernel or empirical for fat tails.",
        );
      return MultivariateFit.of({
        dependence,
        law: LAWS[innovations](dependence, bandwidth),
        unrestricted: correlations?.unrestricted,
      });
    },
  };
}

function fitMargins(model: SeriesModel, { assets, values }: Returns, previous?: Margins): Margins {
  const series = assets.map((_, i) => column(values, i));
  return marginsOf(
    assets,
    series,
    assets.map((name, i) => model.fit(series[i], { name, previous: previous?.fits[i] })),
  );
}
