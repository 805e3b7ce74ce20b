import { type Plugin, definePlugin } from "@tailfolio/core-plugin";

const plugin: Plugin = definePlugin({
  name: "optimizers",
  apiVersion: 1,
  module: import.meta.url,
});

export default plugin;
