import { type Plugin, definePlugin } from "@tailfolio/core-plugin";
import { version } from "../package.json";
import { markov } from "./markov.js";

export { markov };
export { type HorizonOptions, horizonDistribution } from "./horizon-distribution.js";

const plugin: Plugin = definePlugin({
  name: "markov-chain",
  apiVersion: 1,
  version,
  module: import.meta.url,
  estimators: [markov],
});

export default plugin;
