import { type Plugin, definePlugin } from "@tailfolio/core-plugin";
import { version } from "../package.json";
import { arSemivariance } from "./estimators/ar-semivariance.js";
import { lpmMatrix } from "./estimators/lpm-matrix.js";
import { maxSortino } from "./objectives/max-sortino.js";
import { maxStarr } from "./objectives/max-starr.js";
import { minCdar } from "./objectives/min-cdar.js";
import { minEs } from "./objectives/min-es.js";
import { minLpm } from "./objectives/min-lpm.js";
import { rachev } from "./objectives/rachev.js";
import { varRatio } from "./objectives/var-ratio.js";

export * from "./measures.js";
export { arSemivariance, lpmMatrix };
export { maxSortino, maxStarr, minCdar, minEs, minLpm, rachev, varRatio };

const plugin: Plugin = definePlugin({
  name: "downside-risk",
  apiVersion: 1,
  version,
  module: import.meta.url,
  estimators: [lpmMatrix, arSemivariance],
  objectives: [minEs, minLpm, minCdar, maxSortino, maxStarr, varRatio, rachev],
});

export default plugin;
