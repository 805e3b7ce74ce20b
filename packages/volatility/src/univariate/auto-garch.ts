import { InputError, type SeriesFit, type SeriesModel, defineSeriesModel, z } from "@tailfolio/core-plugin";
import { checkSeries } from "./check-series.js";
import {
  aparch,
  componentGarch,
  composed,
  egarch,
  figarch,
  garch,
  gjr,
  har,
  igarch,
  lawOption,
  realisedGarch,
} from "./definitions.js";
import type { ThreePartModel } from "./model.js";
import { MAX_LAGS } from "./processes/definitions.js";
import { readEstimate } from "./saved-estimate.js";

const PROCESSES = { garch, gjr, egarch, aparch };

/** Every order is fitted to the same periods, so their criteria compare. The defaults are Moreno, Marco and Olmeda's 16. */
export const autoGarch = defineSeriesModel({
  name: "auto-garch",
  description: "The orders of mean and variance with the best information criterion",
  options: {
    criterion: z.enum(["aic", "bic"]).default("aic").describe("What to minimise"),
    process: z.enum(["garch", "gjr", "egarch", "aparch"]).default("garch").describe("The variance process"),
    distribution: lawOption,
    ar: z.int().min(0).max(MAX_LAGS).default(3).describe("The most lags of the return to try, from 0"),
    p: z.int().min(1).max(5).default(2).describe("The most lags of the shock to try, from 1"),
    q: z.int().min(0).max(5).default(1).describe("The most lags of the variance to try, from 0"),
  },
  create({ criterion, process, distribution, ...most }): SeriesModel {
    const candidates: SeriesModel[] = [];
    for (let ar = 0; ar <= most.ar; ar++)
      for (let p = 1; p <= most.p; p++)
        for (let q = 0; q <= most.q; q++) candidates.push(PROCESSES[process]({ distribution, ar, p, q }));
    const { minObservations } = candidates[0];
    return {
      minObservations,
      restore(state, series, options) {
        const saved = readEstimate(state, series.length);
        const chosen = (candidates as ThreePartModel[]).find((model) => model.specification.signature === saved.model);
        if (chosen) return chosen.restore(state, series, options);
        throw new InputError("The saved fit is of no order that this auto-garch tries. Fit again.");
      },
      // An earlier fit could warm only its own order, so it is not used.
      fit(series, { name = "the series" } = {}) {
        checkSeries(series, name, "auto-garch", minObservations);
        const penalty = criterion === "aic" ? 2 : Math.log(series.length);
        const score = (fit: SeriesFit): number => penalty * Object.keys(fit.parameters).length - 2 * fit.logLikelihood;
        const fits = candidates
          .filter((model) => model.minObservations <= series.length)
          .map((model) => model.fit(series, { name }));
        const converged = fits.filter((fit) => fit.converged);
        return (converged.length > 0 ? converged : fits).reduce((best, fit) => (score(fit) < score(best) ? fit : best));
      },
    };
  },
});

/** The series models that an estimator's `model` option knows without a registry. The first is the default. */
export const SERIES_MODELS = [
  garch,
  gjr,
  egarch,
  aparch,
  autoGarch,
  figarch,
  igarch,
  componentGarch,
  realisedGarch,
  har,
  composed,
];
