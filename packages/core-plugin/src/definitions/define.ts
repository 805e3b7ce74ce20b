import type { z } from "zod";
import type { Estimator, MeanModel } from "../contract/estimator.js";
import type { Metric } from "../contract/metric.js";
import type { Objective, Solver } from "../contract/problem.js";
import type { SeriesModel } from "../contract/series-model.js";
import { PluginError } from "../errors.js";
import { type OptionSchemas, gatherOptions, parseOptions } from "./options.js";
import type { Plugin } from "./plugin.js";
import type { Spec } from "./spec.js";

/** What a plugin can offer, by the key under which it lists them. */
export interface Roles {
  estimators: Estimator;
  objectives: Objective;
  solvers: Solver;
  seriesModels: SeriesModel;
  meanModels: MeanModel;
  metrics: Metric;
}
export type Role = keyof Roles;

export const ROLE_LABELS: Readonly<Record<Role, string>> = {
  estimators: "estimator",
  objectives: "objective",
  solvers: "solver",
  seriesModels: "series model",
  meanModels: "expected-return model",
  metrics: "metric",
};

/** A named, documented factory: call it with typed options, or find it by name in a registry. */
export interface Definition<Instance, Options = never> {
  (options?: Options): Instance & Defined;
  readonly name: string;
  readonly role: Role;
  readonly description: string;
  readonly options: OptionSchemas;
  /** Set by `definePlugin`. */
  plugin?: Plugin;
}

/** How an instance was made, so that it can be named in results and made again in a worker. */
export interface Defined {
  readonly origin: {
    readonly definition: Definition<unknown>;
    /** The options that were given, without defaults. */
    readonly spec: Spec;
    /** Instances among the options. */
    readonly parts: readonly Defined[];
  };
}

export interface Blueprint<Instance, Schemas extends OptionSchemas> {
  readonly name: string;
  /** One line, for `list` and the reference. */
  readonly description: string;
  readonly options?: Schemas;
  create(options: z.output<z.ZodObject<Schemas>>): Instance;
}

export type Definer<Base> = <Schemas extends OptionSchemas = Record<string, never>, Instance extends Base = Base>(
  blueprint: Blueprint<Instance, Schemas>,
) => Definition<Instance, z.input<z.ZodObject<Schemas>>>;

export function isDefined(value: unknown): value is Defined {
  return typeof (value as Partial<Defined> | undefined)?.origin?.definition === "function";
}

function definer<R extends Role>(role: R): Definer<Roles[R]> {
  return ((blueprint: Blueprint<Roles[R], OptionSchemas>) => {
    const { name, description, options: schemas = {} } = blueprint;
    if (typeof name !== "string" || !/^[a-z][a-z0-9-]*$/.test(name)) {
      throw new PluginError(`"${name}" cannot name a model. Use lower-case letters, digits and hyphens.`);
    }
    const make = (options: Readonly<Record<string, unknown>> = {}): Roles[R] & Defined => {
      const given = gatherOptions(schemas, options);
      const parsed = parseOptions(`the ${ROLE_LABELS[role]} ${name}`, schemas, given);
      const plain = Object.keys(given).map((key) => [
        key,
        isDefined(parsed[key]) ? parsed[key].origin.spec : given[key],
      ]);
      const spec = { name, options: Object.fromEntries(plain) };
      const origin = { definition, spec, parts: Object.values(parsed).filter(isDefined) };
      return bindTo(blueprint.create(parsed), origin);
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

export const defineEstimator: Definer<Estimator> = definer("estimators");
export const defineObjective: Definer<Objective> = definer("objectives");
export const defineSolver: Definer<Solver> = definer("solvers");
export const defineSeriesModel: Definer<SeriesModel> = definer("seriesModels");
export const defineMeanModel: Definer<MeanModel> = definer("meanModels");
export const defineMetric: Definer<Metric> = definer("metrics");
