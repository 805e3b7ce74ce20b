import {
  type CostModel,
  type Defined,
  type Labels,
  type Limits,
  type Registry,
  type Spec,
  isDefined,
} from "@tailfolio/core-plugin";
import { plainLimits, relevanceOf, resolveLimits, specIn } from "@tailfolio/core-plugin/engine";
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
  /** Its fits are for its one member's given weights, which leave some assets out. */
  readonly focused?: true;
}

export interface Plan<Choice = StrategyModels, Cost = CostModel> {
  readonly settings: Settings;
  readonly schedule: readonly number[];
  readonly groups: readonly Group<Choice>[];
  /** Those that bear on decisions or on drift. The ledger alone charges the others. */
  readonly costs?: readonly Cost[];
  readonly benchmark?: Benchmark;
  readonly labels?: Labels;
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
  const byEstimator = new Map<unknown, { seed: number; members: Member[]; focused?: true }[]>();
  runs.forEach(({ models, limits, description: { seed } }, run) => {
    if (!models) return;
    const key = isPortable(models.estimator) ? modelName(models.estimator, registry) : models.estimator;
    const groups = byEstimator.get(key) ?? [];
    byEstimator.set(key, groups);
    const member = { run, models, limits, targets: targets[run] };
    const focused =
      models.estimator.poolsAssets && member.targets?.some(({ weights }) => relevanceOf(Float64Array.from(weights)));
    const shared = focused ? undefined : groups.find((group) => group.seed === seed && !group.focused);
    if (shared) shared.members.push(member);
    else groups.push({ seed, members: [member], ...(focused && { focused }) });
  });
  const compared = settings.compare && settings.varForecasts && byEstimator.size > 1;
  return [...byEstimator.values()].flatMap((groups) => {
    const first = groups.find(({ focused }) => !focused) ?? groups[0];
    return groups.map((group) => ({ ...group, reference: compared && group === first }));
  });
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
