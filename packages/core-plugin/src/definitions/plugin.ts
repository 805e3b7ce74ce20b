import { PluginError } from "../errors.js";
import { suggest } from "../suggest.js";
import { warn } from "../warn.js";
import { type Defined, type Definition, type Plugin, isDefined } from "./definition.js";
import { ROLES, type Role, type Roles } from "./roles.js";

export const API_VERSION = 1;

const KEYS: readonly string[] = ["name", "apiVersion", "version", "module", ...ROLES];
/** Plugins were free to use the other roles' keys for data of their own before those were roles. */
const FIRST_ROLES: readonly Role[] = ["estimators", "objectives", "solvers", "seriesModels", "meanModels", "metrics"];

/**
 * Gathers definitions into a plugin. Make it the module's default export, and `--plugin` can load it. An unknown key
 * gets a warning.
 * @throws PluginError if the `apiVersion` is not supported, or a role lists anything but its own definitions.
 * @example
 * ```ts
 * import { defineMetric, definePlugin } from "@tailfolio/core-plugin";
 *
 * const bestPeriod = defineMetric({
 *   name: "best-period",
 *   description: "The highest return of one period",
 *   create: () => ({ measure: ({ returns }) => Math.max(...returns) }),
 * });
 * export default definePlugin({ name: "mine", apiVersion: 1, module: import.meta.url, metrics: [bestPeriod] });
 * ```
 */
export function definePlugin(plugin: Plugin): Plugin {
  checkPlugin(plugin);
  for (const role of ROLES) for (const definition of definitionsIn(plugin, role)) definition.plugin ??= plugin;
  return plugin;
}

function isOwnData(plugin: Plugin, role: Role): boolean {
  if (FIRST_ROLES.includes(role) || plugin[role] === undefined) return false;
  const items: unknown[] = [plugin[role]].flat();
  return items.length > 0 && !items.some((item) => isDefined(item) || (item as Definition<unknown>)?.role);
}

export function definitionsIn<R extends Role>(plugin: Plugin, role: R): readonly Definition<Roles[R]>[] {
  return isOwnData(plugin, role) ? [] : ((plugin[role] ?? []) as readonly Definition<Roles[R]>[]);
}

function checkPlugin(plugin: Plugin): void {
  if (typeof plugin?.name !== "string")
    throw new PluginError("A plugin needs a name. Make it with definePlugin({ name, apiVersion, ... }).", {
      code: "plugin-fault",
    });
  if (plugin.apiVersion !== API_VERSION) {
    throw new PluginError(
      `The plugin "${plugin.name}" has apiVersion ${plugin.apiVersion}, but this Tailfolio supports ${API_VERSION}. Install a version of it that matches.`,
      { code: "plugin-fault" },
    );
  }
  for (const key of Object.keys(plugin).filter((each) => !KEYS.includes(each)))
    warn(`The plugin "${plugin.name}" has the key "${key}", which is ignored. ${suggest(key, KEYS)}`);
  for (const role of ROLES) {
    const message = `The plugin "${plugin.name}" must list under ${role} only definitions of that kind, uncalled.`;
    if (isOwnData(plugin, role)) warn(`${message} What it has there is ignored.`);
    const definitions: unknown = definitionsIn(plugin, role);
    if (!Array.isArray(definitions) || definitions.some((definition) => definition?.role !== role))
      throw new PluginError(message, { code: "plugin-fault" });
  }
}

/** The plugins that an instance and the instances among its options come from. */
export function pluginsOf({ origin }: Defined): Plugin[] {
  return [...(origin.definition.plugin ? [origin.definition.plugin] : []), ...origin.parts.flatMap(pluginsOf)];
}
