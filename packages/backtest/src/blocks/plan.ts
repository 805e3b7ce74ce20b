import { type CostModel, type Defined, type Limits, type Registry, type Spec, isDefined } from "@tailfolio/core-plugin";
import { plainLimits, resolveLimits, specIn } from "@tailfolio/core-plugin/engine";
import type { Benchmark } from "../study/benchmark.js";
import type { Target } from "../study/mix.js";
import { type StrategyModels, modelName, resolveModels } from "../study/models.js";
import type { Settings } from "../study/settings.js";
import type { Run } from "../study/strategies.js";

export interface Member<Choice = StrategyModels> {
  readonly run: number;
  readonly models: Choice;
  readonly limits: Limits;
  /** In place of an objective. */
  readonly targets?: readonly Target[];
}

/** The strategies that share an estimator and a seed, and so share its fits. */
export interface Group<Choice = StrategyModels> {
  readonly seed: number;
  /** Whether it forecasts equal weights too, for the comparison of estimators. */
  readonly reference: boolean;
  readonly members: readonly Member<Choice>[];
}

export interface Plan<Choice = StrategyModels, Cost = CostModel> {
  readonly settings: Settings;
  readonly schedule: readonly number[];
  readonly groups: readonly Group<Choice>[];
  /** Those that bear on decisions or on drift. The ledger alone charges the others. */
  readonly costs?: readonly Cost[];
  readonly benchmark?: Benchmark;
}

export type ModelSpecs = { readonly [P in keyof StrategyModels]: Spec };
export type PortablePlan = Plan<ModelSpecs, Spec>;

/** `targets` are by run, for those with weights. */
export function groupRuns(
  runs: readonly Run[],
  targets: readonly (readonly Target[] | undefined)[],
  settings: Settings,
  registry: Registry,
): Group[] {
  const byEstimator = new Map<unknown, Map<number, Member[]>>();
  runs.forEach(({ models, limits, description: { seed } }, run) => {
    if (!models) return;
    const key = isPortable(models.estimator) ? modelName(models.estimator, registry) : models.estimator;
    const bySeed = byEstimator.get(key) ?? new Map<number, Member[]>();
    const members = bySeed.get(seed) ?? [];
    members.push({ run, models, limits, targets: targets[run] });
    byEstimator.set(key, bySeed.set(seed, members));
  });
  const compared = settings.compare && settings.varForecasts && byEstimator.size > 1;
  return [...byEstimator.values()].flatMap((bySeed) =>
    [...bySeed].map(([seed, members], k) => ({ seed, members, reference: compared && k === 0 })),
  );
}

/** Whether a model's name and options are all that it takes to make it again. */
function isPortable(model: object): boolean {
  return (
    isDefined(model) &&
    model.origin.definition.plugin !== undefined &&
    isPlain(model.origin.spec) &&
    model.origin.parts.every(isPortable)
  );
}

function isPlain(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return typeof value !== "function";
  return (
    [Object.prototype, Array.prototype, null].includes(Object.getPrototypeOf(value)) &&
    Object.values(value).every(isPlain)
  );
}

/** The plan with its models by name, or `undefined` if one of them comes from no plugin. */
export function portablePlan(plan: Plan, registry: Registry): PortablePlan | undefined {
  let portable = true;
  const specOf = (model: object): Spec | undefined => {
    portable &&= isPortable(model);
    return portable ? specIn(registry, model as Defined) : undefined;
  };
  const groups = mapMembers(plan.groups, (member) => {
    const { limits, parts } = plainLimits(member.limits, registry);
    portable &&=
      parts.every(isPortable) &&
      isPlain(limits) &&
      ![...(limits.constraints ?? []), ...Object.keys(limits.maxRisk ?? {})].includes("unnamed");
    const specs = Object.entries(member.models).map(([part, model]) => [part, specOf(model)]);
    return { ...member, models: Object.fromEntries(specs) as ModelSpecs, limits };
  });
  const costs = plan.costs?.flatMap((model) => specOf(model) ?? []);
  return portable ? { ...plan, groups, costs } : undefined;
}

/** The reverse of `portablePlan`. */
export function resolvePlan(plan: PortablePlan, registry: Registry): Plan {
  return {
    ...plan,
    groups: mapMembers(plan.groups, (member) => ({
      ...member,
      models: resolveModels(member.models, registry),
      limits: resolveLimits(member.limits, registry),
    })),
    costs: plan.costs?.map((spec) => registry.create("costModels", spec)),
  };
}

function mapMembers<From, To>(groups: readonly Group<From>[], map: (member: Member<From>) => Member<To>): Group<To>[] {
  return groups.map((group) => ({ ...group, members: group.members.map(map) }));
}
