import { type Plugin, definePlugin } from "@tailfolio/core-plugin";

const plugin: Plugin = definePlugin({
  name: "markov-chain",
  apiVersion: 1,
  module: import.meta.url,
});

export default plugin;
