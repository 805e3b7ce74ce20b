import { PluginError } from "../errors.js";
import { type Defined, type Definition, ROLE_LABELS, type Role, type Roles } from "./define.js";

export const API_VERSION = 1;
export const ROLES = /* @__PURE__ */ Object.keys(ROLE_LABELS) as readonly Role[];

/** A named set of definitions. Solvers are listed best first: a problem goes to the first that accepts it. */
export type Plugin = {
  readonly name: string;
  readonly apiVersion: number;
  /** Recorded in results, and compared before a checkpoint or a remote worker is used. */
  readonly version?: string;
  /** `import.meta.url` of the module whose default export this is. Worker threads load it from there. */
  readonly module?: string;
} & { readonly [R in Role]?: readonly Definition<Roles[R]>[] };

export function definePlugin(plugin: Plugin): Plugin {
  checkPlugin(plugin);
  for (const role of ROLES) for (const definition of plugin[role] ?? []) definition.plugin ??= plugin;
  return plugin;
}

function checkPlugin(plugin: Plugin): void {
  if (typeof plugin?.name !== "string")
    throw new PluginError("A plugin needs a name. Make it with definePlugin({ name, apiVersion, ... }).");
  if (plugin.apiVersion !== API_VERSION) {
    throw new PluginError(
      `The plugin "${plugin.name}" has apiVersion ${plugin.apiVersion}, but this Tailfolio supports ${API_VERSION}. Install a version of it that matches.`,
    );
  }
  for (const role of ROLES) {
    const definitions: unknown = plugin[role] ?? [];
    if (Array.isArray(definitions) && definitions.every((definition) => definition?.role === role)) continue;
    throw new PluginError(
      `The plugin "${plugin.name}" must list under ${role} only definitions of that kind, uncalled.`,
    );
  }
}

/** The plugins that an instance and the instances among its options come from. */
export function pluginsOf({ origin }: Defined): Plugin[] {
  return [...(origin.definition.plugin ? [origin.definition.plugin] : []), ...origin.parts.flatMap(pluginsOf)];
}
