import { loadPlugins } from "@tailfolio/backtest/node";
import { type Plugin, type Registry, createRegistry } from "@tailfolio/core-plugin";
import { Option } from "commander";
import { plugins as builtIn } from "../built-ins.js";
import { repeated } from "./values.js";

export const pluginOption = (): Option =>
  new Option("--plugin <module>", "Load a plugin from a package or a file; may be repeated").argParser(repeated);

/** From a study's folder, or else from where the command was run. */
function loadNear(name: string, folder: string): Promise<Plugin[]> {
  return loadPlugins(name, folder).catch((error: unknown) => loadPlugins(name).catch(() => Promise.reject(error)));
}

/** The built-in plugins, and those that are named, each perhaps with the folder that it is found from. */
export async function loadRegistry(
  named: readonly (string | { readonly name: string; readonly folder: string })[] = [],
): Promise<Registry> {
  const loaded = await Promise.all(
    named.map((each) => (typeof each === "string" ? loadPlugins(each) : loadNear(each.name, each.folder))),
  );
  return createRegistry([...builtIn, ...loaded.flat()]);
}
