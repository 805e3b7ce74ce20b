import { column } from "@tailfolio/core-linalg";
import { defaultSolvers } from "../allocation/solve.js";
import type { Defined, Plugin } from "../definitions/definition.js";
import { definitionsIn } from "../definitions/plugin.js";
import { createRegistry } from "../definitions/registry.js";
import type { Role, Roles } from "../definitions/roles.js";
import { PluginError } from "../errors.js";
import type { Returns } from "../returns.js";
import { type Check, runChecks } from "./check.js";
import { varianceProcessChecks } from "./variance-process-checks.js";
import { innovationLawChecks } from "./innovation-law-checks.js";
import { riskMeasureChecks } from "./risk-measure-checks.js";
import { constraintChecks } from "./constraint-checks.js";
import { costModelChecks } from "./cost-model-checks.js";
import { instrumentChecks, sampleTerms } from "./instrument-checks.js";
import { readerChecks } from "./reader-checks.js";
import { estimatorChecks } from "./estimator-checks.js";
import { meanModelChecks } from "./mean-model-checks.js";
import { metricChecks } from "./metric-checks.js";
import { objectiveChecks } from "./objective-checks.js";
import { policyChecks } from "./policy-checks.js";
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

/** Every check of every model of a plugin. */
export function pluginChecks(plugin: Plugin, { plugins = [], returns, options = {} }: KitOptions = {}): Check[] {
  const registry = createRegistry([...plugins, plugin]);
  const solvers = defaultSolvers(registry);
  const setting = { returns, solvers, registry };
  const each = <R extends Role>(role: R, checksOf: (instance: Roles[R] & Defined) => Check[]): Check[] =>
    definitionsIn(plugin, role).flatMap(({ name: model, options: schemas }) => {
      const given = { ...(role === "instruments" && sampleTerms(schemas)), ...options[model] };
      const checks = checksOf(registry.create(role, { name: `${plugin.name}/${model}`, options: given }));
      return checks.map(({ name, run }) => ({ name: `${model} ${name}`, run }));
    });
  return [
    ...each("estimators", (estimator) => estimatorChecks(estimator, returns)),
    ...each("objectives", (objective) => objectiveChecks(objective, solvers, returns)),
    ...each("solvers", (solver) => solverChecks(solver, returns)),
    ...each("seriesModels", (model) => seriesModelChecks(model, returns && column(returns.values, 0))),
    ...each("meanModels", (model) => meanModelChecks(model, setting)),
    ...each("metrics", (metric) => metricChecks(metric, setting)),
    ...each("varianceProcesses", (model) => varianceProcessChecks(model)),
    ...each("innovationLaws", (model) => innovationLawChecks(model)),
    ...each("riskMeasures", (model) => riskMeasureChecks(model, setting)),
    ...each("constraints", (model) => constraintChecks(model, setting)),
    ...each("costModels", (model) => costModelChecks(model, setting)),
    ...each("policies", (model) => policyChecks(model, setting)),
    ...each("readers", (model) => readerChecks(model)),
    ...each("instruments", (terms) => instrumentChecks(terms)),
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
