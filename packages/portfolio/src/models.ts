import { type Plugin, type Registry, createRegistry, formatSpec, isDefined } from "@tailfolio/core-plugin";
import { pluginsOf, specIn } from "@tailfolio/core-plugin/engine";
import optimizers from "@tailfolio/optimizers";

/** The given plugins, those that the instances come from, and the solvers. Of two copies of a plugin the first serves. */
export function registryFor(given: readonly Plugin[] = [], ...models: readonly unknown[]): Registry {
  const plugins = [...given];
  for (const plugin of [...models.filter(isDefined).flatMap(pluginsOf), optimizers])
    if (!plugins.some(({ name }) => name === plugin.name)) plugins.push(plugin);
  return createRegistry(plugins);
}

/** The text that makes the model again. */
export function modelName(registry: Registry, model: object): string {
  return isDefined(model) ? formatSpec(specIn(registry, model)) : "custom";
}
