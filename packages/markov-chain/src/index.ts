import { type Plugin, definePlugin } from "@tailfolio/core-plugin";
import { version } from "../package.json";

const plugin: Plugin = definePlugin({
  name: "markov-chain",
  apiVersion: 1,
  version,
  module: import.meta.url,
});

export default plugin;
