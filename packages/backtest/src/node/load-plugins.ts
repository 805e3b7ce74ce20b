import {
  InputError,
  type Plugin,
  PluginError,
  createRegistry,
  isTailfolioError,
  messageOf,
} from "@tailfolio/core-plugin";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { resolve as resolveImport } from "import-meta-resolve";

/** The plugin, or list of plugins, that a file or an installed package exports by default. Names are looked up from `folder`. */
export async function loadPlugins(specifier: string, folder: string = process.cwd()): Promise<Plugin[]> {
  const module = locate(specifier, resolve(folder));
  let exported: unknown;
  try {
    exported = ((await import(/* @vite-ignore */ module)) as { default?: unknown }).default;
  } catch (error) {
    throw isTailfolioError(error)
      ? error
      : new PluginError(`The plugin ${specifier} failed to load: ${messageOf(error)}`, { cause: error });
  }
  // A CommonJS module's exports arrive as its default.
  exported = (exported as { default?: unknown } | undefined)?.default ?? exported;
  const plugins = [exported].flat() as Plugin[];
  if (plugins.some((plugin) => typeof plugin?.name !== "string" || !("apiVersion" in Object(plugin)))) {
    throw new PluginError(
      `${specifier} is not a plugin. It needs: export default definePlugin({ name, apiVersion, ... }).`,
    );
  }
  createRegistry(plugins);
  for (const plugin of plugins) if (!plugin.module) Reflect.set(plugin, "module", module);
  return plugins;
}

function locate(specifier: string, folder: string): string {
  if (specifier.startsWith("file:")) return specifier;
  const parent = join(folder, "index.js");
  const path = resolve(folder, specifier);
  try {
    if (!existsSync(path)) return resolveImport(specifier, pathToFileURL(parent).href);
    return pathToFileURL(createRequire(parent).resolve(path)).href;
  } catch (error) {
    throw new InputError(
      `Cannot find the plugin ${specifier} from ${folder}. Give the path of a file, or install the package there.`,
      { cause: error },
    );
  }
}
