import { type Plugin, definePlugin } from "@tailfolio/core-plugin";

const plugin: Plugin = definePlugin({
  name: "volatility",
  apiVersion: 1,
  module: import.meta.url,
});

export default plugin;
