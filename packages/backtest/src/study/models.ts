import {
  type Estimator,
  InputError,
  type MeanModel,
  type Objective,
  type Policy,
  ROLE_LABELS,
  type Registry,
  type Roles,
  type Solver,
  type Spec,
  type SpecLike,
  formatSpec,
  isDefined,
} from "@tailfolio/core-plugin";
import { specIn } from "@tailfolio/core-plugin/engine";

export interface Models {
  readonly estimator: Estimator;
  /** Absent for given weights, and for a policy that needs none. */
  readonly objective?: Objective;
  readonly policy?: Policy;
  readonly solver?: Solver;
  readonly expectedReturns?: MeanModel;
}
export type StrategyModels = Models;

/** Whether the strategy chooses its weights, and is not given them. */
export const decides = (models: Partial<Models> | undefined): boolean => Boolean(models?.objective ?? models?.policy);
export type Part = keyof Models;
export type ModelChoices = { readonly [P in keyof Models]: Models[P] | SpecLike };

/** For each part of a strategy: its role in a plugin, and the method that tells an instance from a name with options. */
const PARTS = {
  estimator: { role: "estimators", method: "fit" },
  objective: { role: "objectives", method: "pose" },
  solver: { role: "solvers", method: "solve" },
  expectedReturns: { role: "meanModels", method: "estimate" },
  policy: { role: "policies", method: "decide" },
} as const;
export const PART_NAMES = Object.keys(PARTS) as readonly Part[];

type Model = Roles[(typeof PARTS)[Part]["role"]];

function resolve(part: Part, choice: unknown, registry: Registry): Model {
  const { role, method } = PARTS[part];
  if (choice === undefined || choice === null) throw new InputError(`The ${part} is missing. Name one.`);
  if (typeof choice === "function")
    throw new InputError(`The ${part} ${choice.name} is a definition. Call it to get a model.`);
  if (typeof (choice as Record<string, unknown>)[method] === "function") return choice as Model;
  if (!isDefined(choice)) return registry.create(role, choice as SpecLike);
  const { definition } = choice.origin;
  throw new InputError(`The ${ROLE_LABELS[definition.role]} ${definition.name} cannot serve as a strategy's ${part}.`);
}

export function resolveModels(
  choices: { readonly [P in Part]?: Models[P] | SpecLike | Spec },
  registry: Registry,
): StrategyModels {
  const parts = PART_NAMES.filter((part) => part === "estimator" || choices[part] !== undefined);
  return Object.fromEntries(
    parts.map((part) => [part, resolve(part, choices[part], registry)]),
  ) as unknown as StrategyModels;
}

/** The same models with one option changed. */
export function withOption(
  models: StrategyModels | undefined,
  part: Part,
  option: string,
  value: unknown,
  registry: Registry,
): StrategyModels {
  const model = models?.[part];
  if (!models || !isDefined(model))
    throw new InputError(`The grid varies ${part}.${option}, but the strategy names no ${part} with options.`);
  const { definition } = model.origin;
  const spec = specIn(registry, model);
  const options = { ...spec.options, [option]: value };
  return {
    ...models,
    [part]: definition.plugin
      ? registry.create(definition.role, { name: spec.name, options })
      : definition(options as never),
  };
}

export function modelName(model: object, registry: Registry): string {
  return isDefined(model) ? formatSpec(specIn(registry, model)) : "custom";
}
