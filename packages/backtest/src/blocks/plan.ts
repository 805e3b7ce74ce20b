import { type Limits, type Spec, isDefined } from "@tailfolio/core-plugin";
import { type Models, modelName } from "../study/models.js";
import type { Settings } from "../study/settings.js";
import type { Run } from "../study/strategies.js";

/** The strategies that share an estimator and a seed, and so share its fits. */
export interface Group<Choice = Models> {
  readonly seed: number;
  /** Whether it forecasts equal weights too, for the comparison of estimators. */
  readonly reference: boolean;
  readonly members: readonly { readonly run: number; readonly models: Choice; readonly limits: Limits }[];
}

export interface Plan<Choice = Models> {
  readonly settings: Settings;
  readonly schedule: readonly number[];
  readonly groups: readonly Group<Choice>[];
}

export type ModelSpecs = { readonly [P in keyof Models]: Spec };

export function groupRuns(runs: readonly Run[], settings: Settings): Group[] {
  const byEstimator = new Map<unknown, Map<number, Group["members"][number][]>>();
  runs.forEach(({ models, description: { seed, limits } }, run) => {
    const key = isPortable(models.estimator) ? modelName(models.estimator) : models.estimator;
    const bySeed = byEstimator.get(key) ?? new Map<number, Group["members"][number][]>();
    byEstimator.set(key, bySeed.set(seed, [...(bySeed.get(seed) ?? []), { run, models, limits }]));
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
export function portablePlan(plan: Plan): Plan<ModelSpecs> | undefined {
  if (!plan.groups.every(({ members }) => members.every(({ models }) => Object.values(models).every(isPortable))))
    return undefined;
  const specs = (models: Models): ModelSpecs =>
    Object.fromEntries(
      Object.entries(models).map(([part, model]) => [part, model.origin.spec]),
    ) as unknown as ModelSpecs;
  return mapModels(plan, specs);
}

export function mapModels<From, To>(plan: Plan<From>, map: (models: From) => To): Plan<To> {
  const groups = plan.groups.map((group) => ({
    ...group,
    members: group.members.map((member) => ({ ...member, models: map(member.models) })),
  }));
  return { ...plan, groups };
}
