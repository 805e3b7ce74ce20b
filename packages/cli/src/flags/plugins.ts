import { loadPlugins } from "@tailfolio/backtest/node";
import { type Registry, createRegistry } from "@tailfolio/core-plugin";
import { Option } from "commander";
import { plugins as builtIn } from "../index.js";
import { repeated } from "./values.js";

export const pluginOption = (): Option =>
  new Option("--plugin <module>", "Load a plugin from a package or a file; may be repeated").argParser(repeated);

/** The built-in plugins, those named on the command line, and those that a study file in `studyFolder` names. */
export async function loadRegistry(
  named: readonly string[] = [],
  inStudy: readonly string[] = [],
  studyFolder?: string,
): Promise<Registry> {
  const loaded = await Promise.all([
    ...named.map((name) => loadPlugins(name)),
    ...inStudy.map((name) => loadPlugins(name, studyFolder)),
  ]);
  return createRegistry([...builtIn, ...loaded.flat()]);
}
