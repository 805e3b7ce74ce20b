import { column } from "@tailfolio/core-linalg";
import { defaultSolvers } from "../choosing.js";
import type { Defined, Definition } from "../definitions/define.js";
import type { Plugin } from "../definitions/plugin.js";
import { createRegistry } from "../definitions/registry.js";
import { PluginError } from "../errors.js";
import type { Returns } from "../returns.js";
import { type Check, runChecks } from "./check.js";
import { estimatorChecks } from "./estimator-checks.js";
import { objectiveChecks } from "./objective-checks.js";
import { seriesModelChecks } from "./series-model-checks.js";
import { solverChecks } from "./solver-checks.js";

export interface KitOptions {
  /** Other plugins that this one is used with. Objectives need one with solvers, such as @tailfolio/optimizers. */
  readonly plugins?: readonly Plugin[];
  /** Data that suits the models better than the kit's 400 days of 4 assets. */
  readonly returns?: Returns;
  /** By model name, options to use in place of the defaults. */
  readonly options?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
}

/** Every check of every estimator, objective, solver and series model of a plugin. */
export function pluginChecks(plugin: Plugin, { plugins = [], returns, options = {} }: KitOptions = {}): Check[] {
  const solvers = defaultSolvers(createRegistry([...plugins, plugin]));
  const each = <Instance>(
    definitions: readonly Definition<Instance>[] = [],
    checksOf: (instance: Instance & Defined) => Check[],
  ): Check[] =>
    definitions.flatMap((definition) =>
      checksOf(definition(options[definition.name] as never)).map(({ name, run }) => ({
        name: `${definition.name} ${name}`,
        run,
      })),
    );
  return [
    ...each(plugin.estimators, (estimator) => estimatorChecks(estimator, returns)),
    ...each(plugin.objectives, (objective) => objectiveChecks(objective, solvers, returns)),
    ...each(plugin.solvers, (solver) => solverChecks(solver, returns)),
    ...each(plugin.seriesModels, (model) => seriesModelChecks(model, returns && column(returns.values, 0))),
  ];
}

/** Throws a `PluginError` that lists every rule that the plugin breaks. Returns the number of checks passed. */
export async function assertConforms(plugin: Plugin, options?: KitOptions): Promise<number> {
  const checks = pluginChecks(plugin, options);
  const findings = await runChecks(checks);
  if (findings.length === 0) return checks.length;
  const lines = findings.map(({ check, message }) => `- ${check}: ${message}`);
  throw new PluginError(
    [`The plugin "${plugin.name}" fails ${findings.length} of ${checks.length} checks:`, ...lines].join("\n"),
  );
}
