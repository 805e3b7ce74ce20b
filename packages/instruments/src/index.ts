import { type Plugin, definePlugin } from "@tailfolio/core-plugin";
import { version } from "../package.json";
import { bond } from "./bonds/bond.js";
import { forward } from "./forward.js";
import { future } from "./future.js";
import { option } from "./options/option.js";

export { bond, forward, future, option };

const plugin: Plugin = definePlugin({
  name: "instruments",
  apiVersion: 1,
  version,
  module: import.meta.url,
  instruments: [future, forward, option, bond],
});

export default plugin;
