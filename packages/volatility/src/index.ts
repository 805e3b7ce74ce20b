import { type Plugin, definePlugin } from "@tailfolio/core-plugin";
import { version } from "../package.json";
import { auto } from "./auto/auto.js";
import { calibrated } from "./auto/calibrated.js";
import { crossValidated } from "./auto/cross-validated.js";
import { marketGarch } from "./auto/market-garch/market-garch.js";
import { collapse } from "./collapse/collapse.js";
import { ewma } from "./covariance/ewma.js";
import { ledoitWolf } from "./covariance/ledoit-wolf.js";
import { nonlinearShrinkage } from "./covariance/nonlinear-shrinkage.js";
import { sample } from "./covariance/sample.js";
import { mcdMixture } from "./mixture/mcd-mixture.js";
import { ccc, dcc, dccTse, dvec } from "./multivariate/definitions.js";
import { nctAparch } from "./nct-aparch/nct-aparch.js";
import { SERIES_MODELS, autoGarch } from "./univariate/auto-garch.js";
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
  realisedGarch,
} from "./univariate/definitions.js";
import { INNOVATION_LAWS } from "./univariate/laws/definitions.js";
import { VARIANCE_PROCESSES } from "./univariate/processes/definitions.js";

export { aparch, autoGarch, componentGarch, composed, egarch, figarch, garch, gjr, har, igarch, realisedGarch };
export { ccc, collapse, dcc, dccTse, dvec, ewma, ledoitWolf, nctAparch, sample };
export { auto, calibrated, crossValidated, marketGarch, nonlinearShrinkage };
export { shrinkNonlinearly } from "./covariance/nonlinear-shrinkage.js";
export { type Collapsing, collapsingEstimator } from "./collapse/collapsing-estimator.js";
export { rangeVariances } from "./range-variances.js";
export { readState, restoreSeries } from "./saved-state.js";
export { walkerOf } from "./walker.js";
export { mcdMixture };
export { stabilisedProbabilityPValue } from "./nct-aparch/adequacy.js";
export { checkSeries } from "./univariate/check-series.js";
export type { Dynamics } from "@tailfolio/core-plugin";
export { dynamicsOf } from "./univariate/dynamics.js";
export {
  gedLaw,
  gpdLaw,
  jsuLaw,
  nigLaw,
  nctLaw,
  normalLaw,
  skewGedLaw,
  skewNormalLaw,
  skewTLaw,
  studentLaw,
} from "./univariate/laws/definitions.js";
export {
  aparchProcess,
  componentGarchProcess,
  egarchProcess,
  figarchProcess,
  garchProcess,
  gjrProcess,
  harProcess,
  igarchProcess,
  realisedGarchProcess,
} from "./univariate/processes/definitions.js";
export type { GarchLikelihood } from "./univariate/likelihood.js";
export type { GarchModel } from "./univariate/model.js";

const plugin: Plugin = definePlugin({
  name: "volatility",
  apiVersion: 1,
  version,
  module: import.meta.url,
  estimators: [
    auto,
    sample,
    ewma,
    ledoitWolf,
    nonlinearShrinkage,
    ccc,
    dcc,
    dccTse,
    dvec,
    collapse,
    nctAparch,
    mcdMixture,
    marketGarch,
    calibrated,
    crossValidated,
  ],
  seriesModels: SERIES_MODELS,
  varianceProcesses: VARIANCE_PROCESSES,
  innovationLaws: INNOVATION_LAWS,
});

export default plugin;
