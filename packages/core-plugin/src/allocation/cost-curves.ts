// Any convex cost of each asset's weight, as straight pieces that every solver can take.
import type { Vector } from "@tailfolio/core-linalg";
import type { Constraints, CostCurve } from "../contract/constraints.js";
import { PluginError } from "../errors.js";
import type { ObjectiveCosts } from "./request.js";

/** A piece that is curved is cut this many times at first, each cut this much nearer to the kink that it starts from. */
const [FIRST_CUTS, FIRST_RATIO] = [4, 4];
/** Each refinement cuts the pieces beside the answer into this many. */
const FINER = 4;
/** Pieces this short need no more cutting. */
const FINEST = 2e-5;

export interface Charging {
  readonly constraints: Constraints;
  /** The same with finer pieces around `weights`, or `undefined` if they are exact or fine enough there. */
  refined(weights: Vector): Charging | undefined;
}

/** The constraints with these costs charged. `held` is absent if nothing is held, and trades are then free. */
export function charging(
  constraints: Constraints,
  costs: ObjectiveCosts | undefined,
  held: Vector | undefined,
): Charging {
  if (!costs?.hold && !(costs?.trade && held)) return { constraints, refined: () => undefined };
  const costOf = (i: number, weight: number): number => {
    const cost = (held ? (costs.trade?.(i, weight - held[i]) ?? 0) : 0) + (costs.hold?.(i, weight) ?? 0);
    if (Number.isFinite(cost)) return cost;
    throw new PluginError(`A cost model gave ${cost} for a weight of ${weight}. Costs must be finite.`, {
      code: "plugin-fault",
    });
  };
  const isCurved = (i: number, from: number, to: number): boolean => {
    const ends = (costOf(i, from) + costOf(i, to)) / 2;
    return to - from > FINEST && ends - costOf(i, (from + to) / 2) > 1e-9 * Math.abs(ends);
  };
  const at = (knots: readonly number[][]): Charging => {
    const curves = knots.map((own, i): CostCurve => {
      const sorted = Float64Array.from(new Set(own)).sort();
      return { knots: sorted, values: sorted.map((knot) => costOf(i, knot)) };
    });
    const flat = constraints.cost ?? { rate: 0, holdings: held ?? new Float64Array(knots.length) };
    return {
      constraints: { ...constraints, cost: { ...flat, curves } },
      refined(weights) {
        const cuts = curves.map(({ knots: own }, i) =>
          Array.from(own.subarray(1)).flatMap((to, k) => {
            const from = own[k];
            if (weights[i] < from - 1e-9 || weights[i] > to + 1e-9 || !isCurved(i, from, to)) return [];
            return Array.from({ length: FINER - 1 }, (_, cut) => from + ((to - from) * (cut + 1)) / FINER);
          }),
        );
        return cuts.some((own) => own.length > 0) ? at(knots.map((own, i) => [...own, ...cuts[i]])) : undefined;
      },
    };
  };
  return at(
    Array.from(constraints.lower, (least, i) => {
      const [most, holding] = [constraints.upper[i], held?.[i] ?? 0];
      // The ends reach past the bounds, which may yet be eased toward the holdings.
      const ends = [Math.min(least, holding, 0), Math.max(most, holding, 1e-3)];
      const kinks = Array.from(Float64Array.from(new Set([...ends, 0, holding])).sort());
      const cuts = kinks.slice(1).flatMap((to, k) => {
        if (!isCurved(i, kinks[k], to)) return [];
        const [near, far] = to <= holding ? [to, kinks[k]] : [kinks[k], to];
        return Array.from({ length: FIRST_CUTS }, (_, cut) => near + (far - near) / FIRST_RATIO ** (cut + 1));
      });
      return [...kinks, ...cuts];
    }),
  );
}
