import { type Plugin, definePlugin } from "@tailfolio/core-plugin";
import { version } from "../package.json";
import { factor } from "./factor.js";

export { factor };

const plugin: Plugin = definePlugin({
  name: "factor-models",
  apiVersion: 1,
  version,
  module: import.meta.url,
  estimators: [factor],
});

export default plugin;
