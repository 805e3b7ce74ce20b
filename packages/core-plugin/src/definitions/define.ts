import type { z } from "zod";
import type { Estimator } from "../contract/estimator.js";
import { PluginError } from "../errors.js";
import { informedFit } from "../informed-fit.js";
import { type Defined, type Definition, type OptionSchemas, isDefined } from "./definition.js";
import { gatherOptions, optionAsData, parseOptions } from "./options.js";
import { ROLE_LABELS, type Role, type Roles } from "./roles.js";

export interface Blueprint<Instance, Schemas extends OptionSchemas> {
  /** Lower-case letters, digits and hyphens. */
  readonly name: string;
  /** One line, for `list` and the reference. */
  readonly description: string;
  readonly options?: Schemas;
  /** Gets the options checked, with their defaults filled in. */
  create(options: z.output<z.ZodObject<Schemas>>): Instance;
}

/** Makes a definition. Calling that throws an `InputError` for an option that is unknown or out of range. */
export type Definer<Base> = <Schemas extends OptionSchemas = Record<string, never>, Instance extends Base = Base>(
  blueprint: Blueprint<Instance, Schemas>,
) => Definition<Instance, z.input<z.ZodObject<Schemas>>>;

function definer<R extends Role>(role: R, finish?: (instance: Roles[R]) => void): Definer<Roles[R]> {
  return ((blueprint: Blueprint<Roles[R], OptionSchemas>) => {
    const { name, description, options: schemas = {} } = blueprint;
    if (typeof name !== "string" || !/^[a-z][a-z0-9-]*$/.test(name)) {
      throw new PluginError(`"${name}" cannot name a model. Use lower-case letters, digits and hyphens.`, {
        code: "plugin-fault",
      });
    }
    const make = (options: Readonly<Record<string, unknown>> = {}): Roles[R] & Defined => {
      const given = gatherOptions(schemas, options);
      const parsed = parseOptions(`the ${ROLE_LABELS[role]} ${name}`, schemas, given);
      const plain = Object.keys(given).map((key) => [key, optionAsData(parsed[key], given[key])]);
      const spec = { name, options: Object.fromEntries(plain) };
      const origin = { definition, spec, parts: Object.values(parsed).flat().filter(isDefined) };
      const instance = bindTo(blueprint.create(parsed), origin);
      finish?.(instance);
      return instance;
    };
    const definition: Definition<unknown> = Object.assign(Object.defineProperty(make, "name", { value: name }), {
      role,
      description,
      options: schemas,
    });
    return definition;
  }) as Definer<Roles[R]>;
}

/** A factory may hand out one shared or frozen instance; that gets a child object. */
function bindTo<Instance extends object>(instance: Instance, origin: Defined["origin"]): Instance & Defined {
  const shared = isDefined(instance) || !Object.isExtensible(instance);
  return Object.defineProperty(shared ? Object.create(instance) : instance, "origin", { value: origin });
}

/** So that a caller who goes straight to `fit` gets the same guards as one who goes through the engine. */
function informFits(estimator: Estimator): void {
  const { fit } = estimator;
  if (typeof fit !== "function") return;
  const value: Estimator["fit"] = (returns, context) =>
    informedFit(estimator, returns, context, (informed) => fit.call(estimator, returns, informed));
  Object.defineProperty(estimator, "fit", { value, enumerable: true, writable: true, configurable: true });
}

/**
 * Defines a way to forecast the returns of several assets. Returns are decimals, in and out.
 * @throws PluginError if the name is not lower-case letters, digits and hyphens.
 * @example
 * ```ts
 * import { defineEstimator, scenarioForecast, sliceReturns, z } from "@tailfolio/core-plugin";
 *
 * export const recent = defineEstimator({
 *   name: "recent",
 *   description: "Historical simulation on the last rows",
 *   options: { rows: z.int().min(2).default(100).describe("How many rows") },
 *   create: ({ rows }) => ({
 *     fit(returns) {
 *       const last = sliceReturns(returns, Math.max(returns.dates.length - rows, 0));
 *       return { forecast: () => scenarioForecast(last.assets, last.values) };
 *     },
 *   }),
 * });
 * ```
 */
export const defineEstimator: Definer<Estimator> = definer("estimators", informFits);
/**
 * Defines what makes one portfolio better than another.
 * @example
 * ```ts
 * import { defineObjective, minimising } from "@tailfolio/core-plugin";
 *
 * export const minVar = defineObjective({
 *   name: "min-var",
 *   description: "The least 5% value at risk",
 *   create: () => minimising((portfolio) => -portfolio.quantile(0.05)),
 * });
 * ```
 */
export const defineObjective: Definer<Roles["objectives"]> = definer("objectives");
/** Defines a way to solve the problems that objectives pose. */
export const defineSolver: Definer<Roles["solvers"]> = definer("solvers");
/** Defines a model of one series, whole. For a GARCH variant, `defineVarianceProcess` is far less work. */
export const defineSeriesModel: Definer<Roles["seriesModels"]> = definer("seriesModels");
/** Defines expected returns that replace an estimator's own. */
export const defineMeanModel: Definer<Roles["meanModels"]> = definer("meanModels");
/** Defines a figure of merit for backtests. */
export const defineMetric: Definer<Roles["metrics"]> = definer("metrics");
/** Defines a recursion for the conditional variance. It gets the fitter, every law and the multivariate models. */
export const defineVarianceProcess: Definer<Roles["varianceProcesses"]> = definer("varianceProcesses");
/** Defines a law of standardised shocks, which works under every variance process. */
export const defineInnovationLaw: Definer<Roles["innovationLaws"]> = definer("innovationLaws");
/** Defines a measure of risk, which serves every objective and limit that takes one. */
export const defineRiskMeasure: Definer<Roles["riskMeasures"]> = definer("riskMeasures");
/** Defines a limit on the weights. */
export const defineConstraint: Definer<Roles["constraints"]> = definer("constraints");
/** Defines what it costs to trade and to hold positions. */
export const defineCostModel: Definer<Roles["costModels"]> = definer("costModels");
/** Defines how the weights are decided at each date, in place of an objective or around one. */
export const definePolicy: Definer<Roles["policies"]> = definer("policies");
/** Defines a file format. */
export const defineReader: Definer<Roles["readers"]> = definer("readers");
/** Defines something that a book can hold besides shares. Its options are the terms that a position gives. */
export const defineInstrument: Definer<Roles["instruments"]> = definer("instruments");
