import { type Plugin, definePlugin } from "@tailfolio/core-plugin";
import { version } from "../package.json";
import { arSemivariance } from "./estimators/ar-semivariance.js";
import { entropyPooling } from "./estimators/entropy-pooling.js";
import { lpmMatrix } from "./estimators/lpm-matrix.js";
import { maxRatio } from "./objectives/max-ratio.js";
import { maxSortino } from "./objectives/max-sortino.js";
import { maxStarr } from "./objectives/max-starr.js";
import { minCdar } from "./objectives/min-cdar.js";
import { minEs } from "./objectives/min-es.js";
import { minLpm } from "./objectives/min-lpm.js";
import { minRisk } from "./objectives/min-risk.js";
import { rachev } from "./objectives/rachev.js";
import { varRatio } from "./objectives/var-ratio.js";
import { MEASURES } from "./risk-measures/all.js";

export * from "./measures.js";
export { arSemivariance, entropyPooling, lpmMatrix };
export { maxRatio, maxSortino, maxStarr, minCdar, minEs, minLpm, minRisk, rachev, varRatio };
export { gini, mad } from "./risk-measures/deviations.js";
export { averageDrawdown, cdar, maxDrawdown, ulcer } from "./risk-measures/drawdowns.js";
export { evar } from "./risk-measures/entropic.js";
export { lpm, semideviationMeasure } from "./risk-measures/partial-moments.js";
export { es, worstLoss } from "./risk-measures/tails.js";

const plugin: Plugin = definePlugin({
  name: "downside-risk",
  apiVersion: 1,
  version,
  module: import.meta.url,
  estimators: [lpmMatrix, arSemivariance, entropyPooling],
  objectives: [minEs, minLpm, minCdar, maxSortino, maxStarr, varRatio, rachev, minRisk, maxRatio],
  riskMeasures: MEASURES,
});

export default plugin;
