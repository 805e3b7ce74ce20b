import { type Plugin, definePlugin } from "@tailfolio/core-plugin";
import { ewma } from "./covariance/ewma.js";
import { ledoitWolf } from "./covariance/ledoit-wolf.js";
import { sample } from "./covariance/sample.js";
import { nctAparch } from "./nct-aparch/nct-aparch.js";

export { ewma, ledoitWolf, nctAparch, sample };

const plugin: Plugin = definePlugin({
  name: "volatility",
  apiVersion: 1,
  module: import.meta.url,
  estimators: [sample, ewma, ledoitWolf, nctAparch],
});

export default plugin;
