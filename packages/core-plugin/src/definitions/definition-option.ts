// Options whose value is another definition's instance, so that one model can be built from others.
import { z } from "zod";
import type { SeriesModel } from "../contract/series-model.js";
import { InputError } from "../errors.js";
import { suggest } from "../suggest.js";
import { isDefined, isInstance } from "./definition.js";
import { ROLE_LABELS, type Role, type Roles } from "./roles.js";
import { type SpecLike, toSpec } from "./spec.js";

type Factory<R extends Role> = { (options?: never): Roles[R]; readonly name: string };
type Choice<R extends Role> = Roles[R] | SpecLike;

/** The mark is how zod knows that the option may be left out of a call. */
export type DefinitionOption<Model> = z.ZodType<Model, Model | SpecLike | undefined> & {
  readonly _zod: { readonly optin: "optional" };
};

/** `takes` holds the role's label. */
export interface DefinitionMeta {
  readonly takes: string;
  readonly defaultName?: string;
  readonly many?: boolean;
}

/** The instance for a model or a name. `create` makes one from a name. */
export function instanceOf<R extends Role>(role: R, choice: unknown, create: (spec: SpecLike) => Roles[R]): Roles[R] {
  if (typeof choice === "function")
    throw new InputError(`The ${ROLE_LABELS[role]} ${choice.name} is a definition. Call it to get a model.`, {
      code: "bad-argument",
    });
  if (!isInstance(choice)) return create(choice as SpecLike);
  if (!isDefined(choice) || choice.origin.definition.role === role) return choice as Roles[R];
  const { role: given, name } = choice.origin.definition;
  throw new InputError(`The ${ROLE_LABELS[given]} ${name} cannot serve as the ${ROLE_LABELS[role]}.`, {
    code: "unknown-model",
  });
}

function resolver<R extends Role>(role: R, known: readonly Factory<R>[]): (choice: unknown) => Roles[R] {
  return (choice) =>
    instanceOf(role, choice, (spec) => {
      const { name, options } = toSpec(spec);
      const factory = known.find((candidate) => candidate.name === name);
      if (factory) return factory(options as never);
      const names = known.map((candidate) => candidate.name);
      throw new InputError(`Unknown ${ROLE_LABELS[role]} "${name}". ${suggest(name, names)}`, {
        code: "unknown-model",
      });
    });
}

/**
 * An option that takes a model of any role: an instance, or a name as in `calibrated:estimator=dcc,estimator.model=gjr`.
 * @param known The names that work without a registry. The first is the default; with none, the option is required.
 * @example
 * ```ts
 * import { defineEstimator, definitionOption, sliceReturns } from "@tailfolio/core-plugin";
 * import { sample } from "@tailfolio/volatility";
 *
 * export const secondHalf = defineEstimator({
 *   name: "second-half",
 *   description: "Another estimator, on the later half of the window",
 *   options: { estimator: definitionOption("estimators", "The estimator to wrap", [sample]) },
 *   create: ({ estimator }) => ({
 *     fit: (returns, context) => estimator.fit(sliceReturns(returns, returns.dates.length >> 1), context),
 *   }),
 * });
 * ```
 */
export function definitionOption<R extends Role>(
  role: R,
  description: string,
  known: readonly Factory<R>[] = [],
): DefinitionOption<Roles[R]> {
  const defaultName = known.at(0)?.name;
  const given = z.custom<Choice<R> | undefined>((value) => value !== undefined, "Name one");
  return (defaultName === undefined ? given : given.prefault(defaultName))
    .transform(resolver(role, known))
    .meta({ description, takes: ROLE_LABELS[role], defaultName }) as DefinitionOption<Roles[R]>;
}

/** As `definitionOption`, with no default: left out, the option is `undefined`. */
export function optionalDefinitionOption<R extends Role>(
  role: R,
  description: string,
  known: readonly Factory<R>[] = [],
): z.ZodOptional<z.ZodType<Roles[R], Choice<R>>> {
  const schema: z.ZodType<Roles[R], Choice<R>> = z.custom<Choice<R>>().transform(resolver(role, known));
  return schema.optional().meta({ description, takes: ROLE_LABELS[role] });
}

/** As `definitionOption`, for a list, which is written `members=["dcc","ewma:lambda=0.97"]`. It may be left out. */
export function definitionListOption<R extends Role>(
  role: R,
  description: string,
  known: readonly Factory<R>[] = [],
): z.ZodOptional<z.ZodType<Roles[R][], readonly Choice<R>[]>> {
  const schema: z.ZodType<Roles[R][], readonly Choice<R>[]> = z
    .custom<readonly Choice<R>[]>()
    .transform((choices) => [choices].flat().map(resolver(role, known)));
  return schema.optional().meta({ description, takes: ROLE_LABELS[role], many: true });
}

/** `definitionOption` for a series model, as in `dcc:model=gjr,model.distribution=t`. */
export function seriesModelOption(
  description: string,
  known: readonly Factory<"seriesModels">[],
): DefinitionOption<SeriesModel> {
  return definitionOption("seriesModels", description, known);
}
