import { type Plugin, definePlugin } from "@tailfolio/core-plugin";

const plugin: Plugin = definePlugin({
  name: "higher-moments",
  apiVersion: 1,
  module: import.meta.url,
});

export default plugin;
