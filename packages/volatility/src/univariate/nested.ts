import type { ParameterValues } from "@tailfolio/core-plugin";
import type { MeanTerms } from "./mean.js";
import { Specification } from "./specification.js";

/** A smaller model, and how its parameters give the same likelihood in the larger. */
export interface Nested {
  readonly specification: Specification;
  embed(parameters: ParameterValues): ParameterValues;
}

/** High orders skip to 2, since a fit of every smaller pair of orders would take hundreds. */
const lowerOrder = (order: number): number => Math.min(order - 1, 2);

/** The models that differ from this one in one part. Parameters that are fixed may not fit them, so there are then none. */
export function nestedIn({ name, terms, process, law, fixed }: Specification): Nested[] {
  if (Object.keys(fixed).some((key) => key !== "mu")) return [];
  const nested: Nested[] = [];
  const add = (specification: Specification, embed?: Nested["embed"]): unknown =>
    nested.push({ specification, embed: (values) => ({ ...values, ...embed?.(values) }) });
  if (process.nests) add(new Specification(name, terms, process.nests.process, law, fixed), process.nests.embed);
  for (const inner of [law.nests ?? []].flat())
    add(new Specification(name, terms, process, inner.law, fixed), inner.embed);
  const without = (smaller: Partial<MeanTerms>): unknown =>
    add(new Specification(name, { ...terms, ...smaller }, process, law, fixed));
  if (terms.ma > 0) without({ ma: lowerOrder(terms.ma) });
  if (terms.ma > 0 && terms.ar > 0) without({ ar: lowerOrder(terms.ar) });
  if (terms.inMean) without({ inMean: undefined });
  if (terms.regressors.length > 0) without({ regressors: [] });
  return nested;
}
