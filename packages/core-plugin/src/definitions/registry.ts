import { InputError } from "../errors.js";
import { suggest } from "../suggest.js";
import { PACKAGE_CONTENTS } from "./catalogue.js";
import { type Offer, settleNames } from "./clashes.js";
import { instanceOf } from "./definition-option.js";
import type { Defined, Definition, Plugin } from "./definition.js";
import { type OptionDescription, describeOptions, gatherOptions } from "./options.js";
import { definePlugin, definitionsIn } from "./plugin.js";
import { ROLES, ROLE_LABELS, type Role, type Roles, pluralLabel } from "./roles.js";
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
  /** One for each built-in model whose name a plugin has. */
  readonly notes?: readonly string[];
  definitions<R extends Role>(role: R): readonly Definition<Roles[R]>[];
  /** A name may be preceded by its plugin's, as in `volatility/auto`. */
  create<R extends Role>(role: R, spec: SpecLike | Spec): Roles[R] & Defined;
  describe(): Record<Role, DefinitionDescription[]>;
}

/**
 * Makes some plugins' models available by name.
 * @throws PluginError if two plugins define one name. A plugin wins over a built-in model that came after `apiVersion` 1.
 * @example
 * ```ts
 * import { createRegistry } from "@tailfolio/core-plugin";
 * import volatility from "@tailfolio/volatility";
 *
 * export const estimator = createRegistry([volatility]).create("estimators", "dcc:model=gjr");
 * ```
 */
export function createRegistry(given: readonly Plugin[]): Registry {
  const plugins = [...new Set(given)];
  // A plugin may be a plain object that never went through `definePlugin`.
  plugins.forEach(definePlugin);
  const notes: string[] = [];
  const byRole = <Value>(value: (role: Role) => Value): Record<Role, Value> =>
    Object.fromEntries(ROLES.map((role) => [role, value(role)])) as Record<Role, Value>;
  const offers = byRole((role) => settleNames(plugins, role, (note) => notes.push(note)));
  const registry: Registry = {
    plugins,
    notes,
    definitions: <R extends Role>(role: R) => offers[role].map(({ definition }) => definition as Definition<Roles[R]>),
    create(role, spec) {
      const { name, options } = toSpec(spec);
      const definition =
        registry.definitions(role).find((candidate) => candidate.name === name) ??
        plugins.flatMap((plugin) =>
          definitionsIn(plugin, role).filter((own) => `${plugin.name}/${own.name}` === name),
        )[0];
      const composed = role === "seriesModels" && !definition && composedOf(registry, name, options);
      if (composed) return registry.create(role, composed);
      if (!definition)
        throw new InputError(`Unknown ${ROLE_LABELS[role]} "${name}". ${remedy(registry, role, name)}`, {
          code: "unknown-model",
        });
      return definition(gatherOptions(definition.options, options, registry.create) as never);
    },
    describe: () => byRole((role) => offers[role].map(describeOffer)),
  };
  return registry;
}

/** A variance process stands for the series model that fits it: `ngarch:distribution=t` is `composed:process=ngarch,distribution=t`. */
function composedOf(registry: Registry, name: string, options: Spec["options"]): Spec | undefined {
  const process = registry.definitions("varianceProcesses").find((candidate) => candidate.name === name);
  if (!process || !registry.definitions("seriesModels").some((model) => model.name === "composed")) return undefined;
  const isOwn = (key: string): boolean => Object.hasOwn(process.options, key.split(".")[0]);
  const entries = Object.entries(options).map(([key, value]) => [isOwn(key) ? `process.${key}` : key, value]);
  return { name: "composed", options: { process: name, ...Object.fromEntries(entries) } };
}

/** An instance as it stands, or the model of that name. */
export function resolveModel<R extends Role>(registry: Registry, role: R, choice: Roles[R] | SpecLike): Roles[R] {
  return instanceOf(role, choice, (spec) => registry.create(role, spec));
}

/** `FitContext.find` for a registry. */
export function estimatorFinder(registry: Registry): (spec: SpecLike) => Roles["estimators"] | undefined {
  return (spec) => {
    const { name } = toSpec(spec);
    const known = registry.plugins.some((plugin) =>
      definitionsIn(plugin, "estimators").some((own) => [own.name, `${plugin.name}/${own.name}`].includes(name)),
    );
    return known ? registry.create("estimators", spec) : undefined;
  };
}

/** The spec from which this registry makes the instance again: a built-in model whose name a plugin has is qualified. */
export function specIn(registry: Registry, { origin: { definition, spec, parts } }: Defined): Spec {
  const qualified = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(qualified);
    const part = parts.find(({ origin }) => origin.spec === value || origin.spec.name === value);
    if (!part) return value;
    return typeof value === "string" ? specIn(registry, part).name : specIn(registry, part);
  };
  const taken = registry.definitions(definition.role).some((other) => other.name === spec.name && other !== definition);
  return {
    name: taken && definition.plugin ? `${definition.plugin.name}/${spec.name}` : spec.name,
    options: Object.fromEntries(Object.entries(spec.options).map(([key, value]) => [key, qualified(value)])),
  };
}

function remedy(registry: Registry, role: Role, name: string): string {
  const names = (of: Role): string[] => registry.definitions(of).map((definition) => definition.name);
  const loaded = registry.plugins.map((plugin) => `@tailfolio/${plugin.name}`);
  const home = Object.keys(PACKAGE_CONTENTS).find(
    (key) => !loaded.includes(key) && PACKAGE_CONTENTS[key].includes(name),
  );
  if (home) return `It is in ${home}: install that package and add it to the plugins.`;
  const otherRole = ROLES.find((other) => names(other).includes(name));
  return `${otherRole ? `That name is among the ${pluralLabel(otherRole)}. ` : ""}${suggest(name, names(role))}`;
}

function describeOffer({ definition: { name, description, options }, plugin }: Offer): DefinitionDescription {
  return { name, description, plugin: plugin.name, options: describeOptions(options) };
}
