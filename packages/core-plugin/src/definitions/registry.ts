import { InputError, PluginError } from "../errors.js";
import { suggest } from "../suggest.js";
import { PACKAGE_CONTENTS } from "./catalogue.js";
import { type Defined, type Definition, ROLE_LABELS, type Role, type Roles } from "./define.js";
import { type OptionDescription, describeOptions, gatherOptions } from "./options.js";
import { type Plugin, ROLES, definePlugin } from "./plugin.js";
import { type Spec, type SpecLike, toSpec } from "./spec.js";

export interface DefinitionDescription {
  readonly name: string;
  readonly description: string;
  readonly plugin: string;
  readonly options: readonly OptionDescription[];
}

/** The definitions of some plugins, by name. A value: importing a package registers nothing. */
export interface Registry {
  readonly plugins: readonly Plugin[];
  definitions<R extends Role>(role: R): readonly Definition<Roles[R]>[];
  create<R extends Role>(role: R, spec: SpecLike | Spec): Roles[R] & Defined;
  describe(): Record<Role, DefinitionDescription[]>;
}

export function createRegistry(given: readonly Plugin[]): Registry {
  const plugins = [...new Set(given)];
  // A plugin may be a plain object that never went through `definePlugin`.
  plugins.forEach(definePlugin);
  for (const role of ROLES) refuseClashes(plugins, role);
  const registry: Registry = {
    plugins,
    definitions: <R extends Role>(role: R) =>
      plugins.flatMap((plugin) => (plugin[role] ?? []) as readonly Definition<Roles[R]>[]),
    create(role, spec) {
      const { name, options } = toSpec(spec);
      const definition = registry.definitions(role).find((candidate) => candidate.name === name);
      if (!definition) throw new InputError(`Unknown ${ROLE_LABELS[role]} "${name}". ${remedy(registry, role, name)}`);
      return definition(
        gatherOptions(definition.options, options, (model) => registry.create("seriesModels", model)) as never,
      );
    },
    describe: () =>
      Object.fromEntries(ROLES.map((role) => [role, describeRole(plugins, role)])) as Record<
        Role,
        DefinitionDescription[]
      >,
  };
  return registry;
}

function refuseClashes(plugins: readonly Plugin[], role: Role): void {
  const owners = new Map<string, string>();
  for (const plugin of plugins) {
    for (const { name } of plugin[role] ?? []) {
      const owner = owners.get(name);
      if (owner !== undefined) {
        throw new PluginError(
          `The plugins "${owner}" and "${plugin.name}" both define the ${ROLE_LABELS[role]} "${name}". Rename one, or load only one.`,
        );
      }
      owners.set(name, plugin.name);
    }
  }
}

function remedy(registry: Registry, role: Role, name: string): string {
  const names = (of: Role): string[] => registry.definitions(of).map((definition) => definition.name);
  const loaded = registry.plugins.map((plugin) => `@tailfolio/${plugin.name}`);
  const home = Object.keys(PACKAGE_CONTENTS).find(
    (key) => !loaded.includes(key) && PACKAGE_CONTENTS[key].includes(name),
  );
  if (home) return `It is in ${home}: install that package and add it to the plugins.`;
  const otherRole = ROLES.find((other) => names(other).includes(name));
  return `${otherRole ? `That name is among the ${ROLE_LABELS[otherRole]}s. ` : ""}${suggest(name, names(role))}`;
}

function describeRole(plugins: readonly Plugin[], role: Role): DefinitionDescription[] {
  return plugins.flatMap((plugin) =>
    (plugin[role] ?? []).map(({ name, description, options }) => ({
      name,
      description,
      plugin: plugin.name,
      options: describeOptions(options),
    })),
  );
}
