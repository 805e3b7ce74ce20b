import { column } from "@tailfolio/core-linalg";
import {
  type About,
  type Estimator,
  type FitContext,
  InputError,
  type Json,
  type Returns,
  type SeriesModel,
  sliceReturns,
  warn,
  z,
} from "@tailfolio/core-plugin";
import { checkPeriodsFor } from "../checks.js";
import { SAVED_FIT, isInRegion, readState, restoreSeries } from "../saved-state.js";
import { MAX_COPULA_ASSETS } from "./copula/copula.js";
import { MultivariateFit } from "./fit.js";
import { INNOVATIONS, type Innovations } from "./innovations.js";
import { type Margins, marginsOf } from "./margins.js";
import { estimateJointly } from "./one-step.js";
import type { ProcessFactory } from "./processes/process.js";
import { MAX_WHITENED_ASSETS } from "./replay.js";
import {
  type Dependence,
  type LikelihoodKind,
  choosesComposite,
  constantDependence,
  estimateGivenMargins,
} from "./two-step.js";

/** Constant correlations keep two matrices of every pair. Moving ones keep several, and update them every period. */
const [MAX_CONSTANT_ASSETS, MAX_MOVING_ASSETS] = [5000, 3000];
const MANY_MOVING_ASSETS = 1500;

const savedSchema = z.object({
  format: z.literal(1),
  /** The rows that were fitted. The fit advanced over the rest. */
  periods: z.int().min(2),
  margins: z.array(z.custom<Json>()),
  point: z.array(z.number()),
  converged: z.boolean(),
  /** Of a copula. */
  nu: z.number().gt(2).nullable(),
  seed: z.number(),
});
type Saved = z.output<typeof savedSchema>;

export interface MultivariateOptions {
  readonly model: SeriesModel;
  readonly innovations: keyof typeof INNOVATIONS;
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
  const { fit: fitLaw, isCopula, resamples, hasBandwidth, hasThinTails }: Innovations = INNOVATIONS[innovations];
  if (bandwidth !== undefined && !hasBandwidth)
    throw new InputError("Only a kernel has a bandwidth. Add innovations=kernel, or leave it out.");
  if (joint && likelihood === "composite")
    throw new InputError("One-step estimation uses the full likelihood. Leave out one of the two options.");
  if (joint && isCopula)
    throw new InputError("A copula is estimated after its margins. Leave out estimation=one-step.");

  const correlate = (margins: Margins, context: FitContext, previous?: Dependence, saved?: Saved): Dependence => {
    if (!correlations || margins.assets.length === 1) return constantDependence(margins);
    const composite = choosesComposite(margins, joint ? "full" : likelihood, context);
    const process = correlations.process(margins, joint);
    const settled = saved && { point: Float64Array.from(saved.point), converged: saved.converged };
    if (settled && ![0, process.lower.length].includes(settled.point.length))
      throw new InputError(
        "The saved fit has another model of the correlations. Name that one, or fit again.",
        SAVED_FIT,
      );
    if (settled?.point.length && !isInRegion(process, settled.point))
      throw new InputError(
        "The saved fit has parameters that no model of correlations can have. Fit again.",
        SAVED_FIT,
      );
    const twoStep = estimateGivenMargins(margins, process, composite, previous?.maximum, settled);
    return joint && twoStep.point ? estimateJointly(margins, process, twoStep.point, settled) : twoStep;
  };

  const build = (
    margins: Margins,
    dates: readonly string[],
    context: FitContext,
    previous?: Dependence,
    saved?: Saved,
  ): MultivariateFit => {
    const seed = saved?.seed ?? context.seed;
    const said = new Set<string>();
    const once = {
      ...context,
      note: (note: string, about?: About) => void (said.has(note) || (said.add(note), context.note(note, about))),
    };
    const estimate = (scored: Margins): Dependence => correlate(scored, once, previous, saved);
    const { dependence, law } = fitLaw(margins, estimate, { seed, bandwidth, nu: saved?.nu ?? undefined });
    noteFaults(dependence, Boolean(hasThinTails), context);
    const state = (): Saved => ({
      format: 1,
      periods: margins.residuals.rows,
      margins: dependence.margins.fits.map((fit) => fit.state?.() ?? null),
      point: [...(dependence.point ?? [])],
      converged: dependence.converged,
      nu: law.parameters.nu ?? null,
      seed,
    });
    return MultivariateFit.of({ dependence, law, unrestricted: correlations?.unrestricted, dates, state });
  };

  return {
    sideData: model.sideData,
    check(periods, assets) {
      correlations?.check(periods, assets);
      const most = isCopula ? MAX_COPULA_ASSETS : correlations ? MAX_MOVING_ASSETS : MAX_CONSTANT_ASSETS;
      if (assets > most)
        throw new InputError(
          `This model keeps a correlation for every pair of assets, so it takes at most ${most} assets, not ${assets}. Use factor, which keeps no pairs.`,
        );
      checkPeriodsFor(model, periods);
      const least = assets > MAX_WHITENED_ASSETS ? assets + 1 : 2 * assets;
      if (correlations && resamples && periods < least)
        throw new InputError(
          `The ${innovations} innovations invert each period's covariance, so ${assets} assets need at least ${least} returns, but there are ${periods}. Give a longer window, or use ccc.`,
        );
    },
    fit({ assets, dates, values, side }, context) {
      // A note would reach the user only when the wait is over.
      if (correlations && assets.length > MANY_MOVING_ASSETS)
        warn(
          `Moving correlations of over ${MANY_MOVING_ASSETS} assets take long to fit. factor:model=garch takes seconds.`,
        );
      const previous = context.previous instanceof MultivariateFit ? context.previous.estimated.dependence : undefined;
      const series = assets.map((_, i) => column(values, i));
      const fits = assets.map((name, i) => model.fit(series[i], { name, side, previous: previous?.margins.fits[i] }));
      return build(marginsOf(assets, series, fits), dates, context, previous);
    },
    restore(state, window: Returns, context) {
      const saved = readState(savedSchema, state, window.values.rows);
      const { assets, dates, values, side } = sliceReturns(window, 0, saved.periods);
      const series = assets.map((_, i) => column(values, i));
      const fits = assets.map((name, i) => restoreSeries(model, saved.margins[i], series[i], { name, side }));
      const fit = build(marginsOf(assets, series, fits), dates, context, undefined, saved);
      return saved.periods < window.values.rows ? fit.advance(sliceReturns(window, saved.periods)) : fit;
    },
  };
}

function noteFaults({ margins, converged }: Dependence, hasThinTails: boolean, context: FitContext): void {
  const { assets, fits } = margins;
  if (!converged)
    context.note(
      "The estimate of the correlations did not converge, so its best point was used. Try a longer window, or ccc.",
      { code: "not-converged" },
    );
  else
    fits.forEach((fit, i) => {
      if (!fit.converged)
        context.note(
          `The series model did not converge for ${assets[i]}, so its best point was used. Try a simpler model or a longer window.`,
          { code: "not-converged", assets: [assets[i]] },
        );
    });
  if (hasThinTails && fits.some((fit) => fit.forecast().kurtosis !== 3))
    context.note(
      "The series model's own law shaped its estimates, but portfolios are forecast as normal. Set innovations to t, t-copula, kernel or empirical for fat tails.",
      { code: "unsuited-model", options: ["estimator"] },
    );
}
