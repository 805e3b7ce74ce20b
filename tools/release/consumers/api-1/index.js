import { definePlugin } from "@tailfolio/core-plugin";
import { minVar } from "./min-var.js";
import { winsorised } from "./winsorised.js";

export default definePlugin({
  name: "my-plugin",
  version: "0.1.0",
  apiVersion: 1,
  module: import.meta.url,
  estimators: [winsorised],
  objectives: [minVar],
});
