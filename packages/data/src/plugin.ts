import { type Plugin, definePlugin } from "@tailfolio/core-plugin";
import { version } from "../package.json";
import { BUILT_IN_READERS } from "./formats/readers.js";

/** The built-in file formats, for a registry to list. Reading uses them whether or not it is loaded. */
export const readersPlugin: Plugin = definePlugin({ name: "data", apiVersion: 1, version, readers: BUILT_IN_READERS });
