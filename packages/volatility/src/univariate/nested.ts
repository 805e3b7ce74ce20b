import type { ParameterValues } from "@tailfolio/core-plugin";
import { Specification } from "./specification.js";

/** A smaller model, and how its parameters give the same likelihood in the larger. */
export interface Nested {
  readonly specification: Specification;
  embed(parameters: ParameterValues): ParameterValues;
}

/** The models that differ from this one in one part. Parameters that are fixed may not fit them, so there are then none. */
export function nestedIn({ name, terms, process, law, fixed }: Specification): Nested[] {
  if (Object.keys(fixed).some((key) => key !== "mu")) return [];
  const nested: Nested[] = [];
  const add = (specification: Specification, embed?: Nested["embed"]): unknown =>
    nested.push({ specification, embed: (values) => ({ ...values, ...embed?.(values) }) });
  if (process.nests) add(new Specification(name, terms, process.nests.process, law, fixed), process.nests.embed);
  if (law.nests) add(new Specification(name, terms, process, law.nests.law, fixed), law.nests.embed);
  if (terms.ma > 0 || terms.inMean || terms.regressors.length > 0)
    add(new Specification(name, { ar: terms.ar, ma: 0, regressors: [] }, process, law, fixed));
  return nested;
}
