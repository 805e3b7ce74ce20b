import { type Plugin, definePlugin } from "@tailfolio/core-plugin";
import { version } from "../package.json";
import { goGarch, goGarchsk, goGjrsk } from "./factors/definitions.js";
import { minMoments } from "./objectives/min-moments.js";
import { momentParity } from "./objectives/moment-parity.js";
import { garchsk, gjrsk } from "./series/definitions.js";

export { type ComomentMatrices, comomentMatrices } from "./comoment-matrices.js";
export {
  type ComponentOptions,
  type IndependentComponents,
  independentComponents,
} from "./factors/independent-components.js";
export { type GramCharlier, gramCharlier } from "./series/gram-charlier.js";
export { garchsk, gjrsk, goGarch, goGarchsk, goGjrsk, minMoments, momentParity };

const plugin: Plugin = definePlugin({
  name: "higher-moments",
  apiVersion: 1,
  version,
  module: import.meta.url,
  estimators: [goGarch, goGarchsk, goGjrsk],
  objectives: [minMoments, momentParity],
  seriesModels: [garchsk, gjrsk],
});

export default plugin;
