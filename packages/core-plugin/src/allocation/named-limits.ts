// The limits that are models themselves: measures under `maxRisk`, and `constraints`.
import type { Limits } from "../contract/constraints.js";
import type { RiskMeasure } from "../contract/risk-measure.js";
import { instanceOf } from "../definitions/definition-option.js";
import { type Defined, isDefined, isInstance } from "../definitions/definition.js";
import { type Registry, specIn } from "../definitions/registry.js";
import { ROLE_LABELS, type Roles } from "../definitions/roles.js";
import { type SpecLike, formatSpec, toSpec } from "../definitions/spec.js";
import { InputError } from "../errors.js";
import { VOLATILITY } from "../views/measures.js";

interface RiskCap<Measure> {
  readonly measure: Measure;
  readonly max: number;
}

export interface ResolvedLimits extends Limits {
  readonly maxRisk?: readonly RiskCap<RiskMeasure>[];
  readonly constraints?: readonly Roles["constraints"][];
}

/** Limits that JSON can hold. */
export interface PlainLimits extends Limits {
  readonly maxRisk?: Readonly<Record<string, number>>;
  readonly constraints?: readonly string[];
}

function capsIn({ maxRisk = [] }: Limits): readonly RiskCap<RiskMeasure | SpecLike>[] {
  return Array.isArray(maxRisk) ? maxRisk : Object.entries(maxRisk).map(([measure, max]) => ({ measure, max }));
}

/**
 * The limits with an instance for each name.
 * @throws InputError for a name that the registry lacks, or for any but "volatility" if there is no registry.
 */
export function resolveLimits(limits: Limits, registry?: Registry): ResolvedLimits {
  const find = <R extends "riskMeasures" | "constraints">(role: R, choice: unknown): Roles[R] =>
    instanceOf(role, choice, (spec) => {
      if (registry) return registry.create(role, spec);
      if (role === "riskMeasures" && spec === "volatility") return VOLATILITY as Roles[R];
      throw new InputError(
        `The limits name the ${ROLE_LABELS[role]} "${toSpec(spec).name}", but there is no registry to find it in. Pass one, or give an instance.`,
        { code: "bad-argument" },
      );
    });
  const { maxRisk, constraints, ...rest } = limits;
  return {
    ...rest,
    ...(maxRisk && {
      maxRisk: capsIn(limits).map(({ measure, max }) => ({ measure: find("riskMeasures", measure), max })),
    }),
    ...(constraints && { constraints: constraints.map((constraint) => find("constraints", constraint)) }),
  };
}

/**
 * The limits as plain data, for a result or a worker, and the instances that were replaced by their names.
 * An instance that no definition made has no name, and shows as "unnamed".
 */
export function plainLimits(limits: Limits, registry?: Registry): { limits: PlainLimits; parts: Defined[] } {
  const parts: Defined[] = [];
  const name = (choice: unknown): string => {
    if (typeof choice === "string") return choice;
    if (!isDefined(choice)) return isInstance(choice) ? "unnamed" : formatSpec(toSpec(choice as SpecLike));
    parts.push(choice);
    return formatSpec(registry ? specIn(registry, choice) : choice.origin.spec);
  };
  const caps = new Map<string, number>();
  for (const { measure, max } of capsIn(limits)) {
    const key = name(measure);
    caps.set(key, Math.min(max, caps.get(key) ?? Infinity));
  }
  const { maxRisk, constraints, ...rest } = limits;
  const plain = {
    ...rest,
    ...(maxRisk && { maxRisk: Object.fromEntries(caps) }),
    ...(constraints && { constraints: constraints.map(name) }),
  };
  return { limits: plain, parts };
}
