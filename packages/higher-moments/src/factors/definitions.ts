import { column, fromRows, multiply, row, rowRange, toRows } from "@tailfolio/core-linalg";
import {
  type Estimator,
  type FitContext,
  InputError,
  type Json,
  type Returns,
  type SeriesModel,
  defineEstimator,
  sliceReturns,
  z,
} from "@tailfolio/core-plugin";
import { garch, readState, restoreSeries } from "@tailfolio/volatility";
import { garchsk, gjrsk } from "../series/definitions.js";
import type { Reading } from "./factor-forecast.js";
import { type GoFit, goFit, residualsOf } from "./go-fit.js";
import { ICA_ITERATIONS, type IndependentComponents, independentComponents } from "./independent-components.js";
import { constantMean, vectorAutoregression } from "./vector-autoregression.js";

/** What a VAR must leave of its degrees of freedom, beyond one for each asset. */
const SPARE_PERIODS = 3;
/** Each step of FastICA costs the cube of the assets. */
const MAX_ASSETS = 1000;

const savedSchema = z.object({
  format: z.literal(1),
  /** The rows that were fitted. The fit advanced over the rest. */
  periods: z.int().min(2),
  mixing: z.array(z.array(z.number())),
  unmixing: z.array(z.array(z.number())),
  converged: z.boolean(),
  fits: z.array(z.custom<Json>()),
});
type Saved = z.output<typeof savedSchema>;

export interface GoEstimator extends Estimator {
  fit(returns: Returns, context: FitContext): GoFit;
}

const goOptions = {
  mean: z.enum(["var", "constant"]).default("var").describe("A VAR(1), or each asset's mean"),
  factors: z
    .int()
    .min(1)
    .optional()
    .describe("Model only this many factors; the rest keep a constant variance. Default: one an asset"),
  iterations: z.int().min(1).default(ICA_ITERATIONS).describe("The most steps of FastICA"),
};

const readingOptions = {
  moments: z
    .enum(["density", "parameters"])
    .default("density")
    .describe("A factor's moments: its density's own, or as in the paper 0, h, s and k"),
  cokurtosis: z
    .enum(["full", "diagonal"])
    .default("full")
    .describe("With the products of two factors' variances, or as in the paper without"),
};

const CORRECTED: Reading = { moments: "density", cokurtosis: "full" };
const ABOUT_ZERO = { ar: 0, constant: false };

export const goGarch = defineEstimator({
  name: "go-garch",
  description: "Van der Weide's GO-GARCH: independent factors from FastICA, each a normal GARCH",
  options: goOptions,
  create: (options) => goModel("go-garch", garch({ fixed: { mu: 0 } }), { ...options, ...CORRECTED }),
});

export const goGarchsk = defineEstimator({
  name: "go-garchsk",
  description: "Independent factors from FastICA, each a GARCHSK",
  options: { ...goOptions, ...readingOptions },
  create: (options) => goModel("go-garchsk", garchsk(ABOUT_ZERO), options),
});

export const goGjrsk = defineEstimator({
  name: "go-gjrsk",
  description: "Independent factors from FastICA, each a GJRSK (Nakagawa and Uchiyama)",
  options: { ...goOptions, ...readingOptions },
  create: (options) => goModel("go-gjrsk", gjrsk(ABOUT_ZERO), options),
});

function goModel(
  name: string,
  model: SeriesModel,
  options: z.output<z.ZodObject<typeof goOptions>> & Reading,
): GoEstimator {
  const { mean, factors, iterations, moments, cokurtosis } = options;
  const lags = mean === "var" ? 1 : 0;
  const build = (returns: Returns, context: FitContext, saved?: Saved): GoFit => {
    const { assets, values } = returns;
    const meanAfter = lags > 0 ? vectorAutoregression(values) : constantMean(values);
    const residuals = residualsOf(rowRange(values, lags, values.rows), row(values, 0), meanAfter);
    const components = saved
      ? componentsOf(saved, assets.length)
      : independentComponents(residuals, { factors, seed: context.seed, maxIterations: iterations });
    const series = multiply(residuals, components.unmixing);
    const fits = Array.from({ length: components.factors }, (_, k) =>
      restoreSeries(model, saved ? saved.fits[k] : null, column(series, k), { name: `factor ${k + 1}` }),
    );

    if (components.mixing.columns < assets.length)
      context.note("Some assets are combinations of the others, so there are fewer factors than assets.", {
        code: "fit",
        level: "info",
      });
    if (context.relevance?.includes(0))
      context.note(
        `${name} unmixes all the columns together, so those that are not held change the forecast too. To keep them out, choose only the assets that are held.`,
        { code: "not-held", options: ["assets"] },
      );
    if (!components.converged)
      context.note(
        "FastICA did not converge, so the factors are uncorrelated but less independent than they could be. Raise the option iterations.",
        { code: "fit" },
      );
    if (!fits.every((fit) => fit.converged))
      context.note("The fit to some factor did not converge. The most likely parameters found were used.", {
        code: "fit",
      });
    if (moments !== CORRECTED.moments || cokurtosis !== CORRECTED.cokurtosis)
      context.note("The co-moments follow the paper's reading, so they are not those of the forecast distribution.", {
        code: "approximate-view",
        level: "info",
      });
    const state = (): Saved => ({
      format: 1,
      periods: values.rows,
      mixing: toRows(components.mixing),
      unmixing: toRows(components.unmixing),
      converged: components.converged,
      fits: fits.map((fit) => fit.state?.() ?? null),
    });
    return goFit({ assets, meanAfter, components, reading: { moments, cokurtosis }, state }, fits, returns);
  };
  return {
    check(periods, assets) {
      if (assets > MAX_ASSETS)
        throw new InputError(
          `${name} unmixes every asset from every other, so it takes at most ${MAX_ASSETS} assets, not ${assets}. Use factor, which serves many thousands.`,
          { code: "too-many-assets", options: ["estimator"] },
        );
      if (factors !== undefined && factors > assets)
        throw new InputError(
          `${name} cannot find ${factors} factors in ${assets} assets. Give factors=${assets} or fewer.`,
          { code: "too-many-factors", options: ["estimator"] },
        );
      const ofFactors = model.minObservations + lags;
      if (periods < ofFactors)
        throw new InputError(
          `${name} needs at least ${ofFactors} returns, but there are ${periods}. Give more data or a longer window.`,
          { code: "too-few-returns", options: ["window"] },
        );
      // With fewer, the residuals are collinear by construction, and some portfolio seems to have no risk.
      const ofMean = (lags + 1) * assets + SPARE_PERIODS;
      if (periods < ofMean) {
        const remedy = lags > 0 ? `${name}:mean=constant` : "ledoit-wolf";
        throw new InputError(
          `${name} with ${lags > 0 ? "a VAR of " : ""}${assets} assets needs at least ${ofMean} returns, but there are ${periods}. Use a longer window, fewer assets or ${remedy}.`,
          { code: "too-few-returns", options: ["window"] },
        );
      }
    },
    fit: (returns, context) => build(returns, context),
    restore(state, window, context) {
      const saved = readState(savedSchema, state, window.values.rows);
      const fit = build(sliceReturns(window, 0, saved.periods), context, saved);
      return saved.periods < window.values.rows ? (fit.advance?.(sliceReturns(window, saved.periods)) ?? fit) : fit;
    },
  };
}

function componentsOf({ fits, mixing, unmixing, converged }: Saved, assets: number): IndependentComponents {
  if (mixing.length !== assets || unmixing.length !== assets)
    throw new InputError(`The saved fit has ${mixing.length} assets, not ${assets}. Fit again.`, {
      code: "saved-fit",
      options: ["resume"],
    });
  return { factors: fits.length, mixing: fromRows(mixing), unmixing: fromRows(unmixing), converged };
}
