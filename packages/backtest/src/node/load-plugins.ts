import {
  InputError,
  type Plugin,
  PluginError,
  createRegistry,
  isTailfolioError,
  lazy,
  messageOf,
} from "@tailfolio/core-plugin";
import { existsSync } from "node:fs";
import nodeModule, { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

/**
 * The plugin, or list of plugins, that a file or an installed package exports by default. Names are looked up from
 * `folder`. A file may be TypeScript, whose types are dropped unchecked.
 * @throws InputError if there is no such module, and PluginError if it fails to load or is no plugin.
 */
export async function loadPlugins(specifier: string, folder: string = process.cwd()): Promise<Plugin[]> {
  const module = await locate(specifier, resolve(folder));
  if (/\.m?ts$/.test(module)) await allowTypeScript();
  let exported: unknown;
  try {
    exported = ((await import(/* @vite-ignore */ module)) as { default?: unknown }).default;
  } catch (error) {
    throw isTailfolioError(error)
      ? error
      : new PluginError(`The plugin ${specifier} failed to load: ${messageOf(error)}`, {
          code: "plugin-fault",
          cause: error,
        });
  }
  // A CommonJS module's exports arrive as its default.
  exported = (exported as { default?: unknown } | undefined)?.default ?? exported;
  const plugins = [exported].flat() as Plugin[];
  if (plugins.some((plugin) => typeof plugin?.name !== "string" || !("apiVersion" in Object(plugin)))) {
    throw new PluginError(
      `${specifier} is not a plugin. It needs: export default definePlugin({ name, apiVersion, ... }).`,
      { code: "plugin-fault" },
    );
  }
  createRegistry(plugins);
  for (const plugin of plugins) if (!plugin.module) Reflect.set(plugin, "module", module);
  return plugins;
}

/** Hooks slow every later import, so they are registered only in a thread that needs them. */
const allowTypeScript = lazy(async (): Promise<void> => {
  // From Node 22.15, which has since deprecated `register`.
  const { registerHooks } = nodeModule as { registerHooks?: (hooks: object) => void };
  if (registerHooks) registerHooks(await import("./typescript-hooks.js"));
  else if (nodeModule.register) nodeModule.register("./typescript-hooks.js", import.meta.url);
  else
    throw new InputError("A plugin in TypeScript needs Node 20.6 or later. Upgrade Node, or compile the plugin.", {
      code: "plugin-fault",
    });
});

async function locate(specifier: string, folder: string): Promise<string> {
  if (specifier.startsWith("file:")) return specifier;
  const parent = join(folder, "index.js");
  const path = resolve(folder, specifier);
  try {
    if (!existsSync(path)) return (await import("import-meta-resolve")).resolve(specifier, pathToFileURL(parent).href);
    return pathToFileURL(createRequire(parent).resolve(path)).href;
  } catch (error) {
    throw new InputError(
      `Cannot find the plugin ${specifier} from ${folder}. Give the path of a file, or install the package there.`,
      { code: "bad-option", options: ["plugin"], cause: error },
    );
  }
}
