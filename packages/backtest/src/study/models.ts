import {
  type Estimator,
  InputError,
  type MeanModel,
  type Objective,
  ROLE_LABELS,
  type Registry,
  type Roles,
  type Solver,
  type SpecLike,
  formatSpec,
  isDefined,
} from "@tailfolio/core-plugin";

export interface Models {
  readonly estimator: Estimator;
  readonly objective: Objective;
  readonly solver?: Solver;
  readonly expectedReturns?: MeanModel;
}
export type Part = keyof Models;
export type ModelChoices = { readonly [P in keyof Models]: Models[P] | SpecLike };

/** For each part of a strategy: its role in a plugin, and the method that tells an instance from a name with options. */
const PARTS = {
  estimator: { role: "estimators", method: "fit" },
  objective: { role: "objectives", method: "pose" },
  solver: { role: "solvers", method: "solve" },
  expectedReturns: { role: "meanModels", method: "estimate" },
} as const;
export const PART_NAMES = Object.keys(PARTS) as readonly Part[];

type Model = Roles[(typeof PARTS)[Part]["role"]];

function resolve(part: Part, choice: unknown, registry: Registry): Model {
  const { role, method } = PARTS[part];
  if (choice === undefined || choice === null) throw new InputError(`Every strategy needs an ${part}.`);
  if (typeof choice === "function")
    throw new InputError(`The ${part} ${choice.name} is a definition. Call it to get a model.`);
  if (typeof (choice as Record<string, unknown>)[method] === "function") return choice as Model;
  if (!isDefined(choice)) return registry.create(role, choice as SpecLike);
  const { definition } = choice.origin;
  throw new InputError(`The ${ROLE_LABELS[definition.role]} ${definition.name} cannot serve as a strategy's ${part}.`);
}

export function resolveModels(choices: ModelChoices, registry: Registry): Models {
  const parts = PART_NAMES.filter(
    (part) => part === "estimator" || part === "objective" || choices[part] !== undefined,
  );
  return Object.fromEntries(parts.map((part) => [part, resolve(part, choices[part], registry)])) as unknown as Models;
}

/** The same models with one option changed. */
export function withOption(models: Models, part: Part, option: string, value: unknown, registry: Registry): Models {
  const model = models[part];
  if (!isDefined(model))
    throw new InputError(`The grid varies ${part}.${option}, but the strategy names no ${part} with options.`);
  const { definition, spec } = model.origin;
  const options = { ...spec.options, [option]: value };
  return {
    ...models,
    [part]: definition.plugin
      ? registry.create(definition.role, { name: spec.name, options })
      : definition(options as never),
  };
}

export function modelName(model: object): string {
  return isDefined(model) ? formatSpec(model.origin.spec) : "custom";
}
