import { identity } from "@tailfolio/core-linalg";
import { InputError, type Json, z } from "@tailfolio/core-plugin";
import { SAVED_FIT, isInRegion, readState } from "../saved-state.js";
import type { Coordinates } from "./coordinates.js";
import type { Estimate } from "./estimate.js";

const schema = z.object({
  format: z.literal(1),
  model: z.string(),
  /** The returns that were fitted. The fit advanced over the rest. */
  periods: z.int().min(1),
  point: z.array(z.number()),
  value: z.number(),
  converged: z.boolean(),
  curvature: z.array(z.number()).nullable(),
  nextState: z.array(z.number()).nullable(),
});
export type SavedEstimate = z.output<typeof schema>;

export function saveEstimate(estimate: Estimate, periods: number): SavedEstimate {
  const { coordinates, point, value, converged, curvature, nextState } = estimate;
  return {
    format: 1,
    model: coordinates.specification.signature,
    periods,
    point: [...point],
    value,
    converged,
    curvature: curvature.data.every(Number.isFinite) ? [...curvature.data] : null,
    nextState: nextState ? [...nextState] : null,
  };
}

export const readEstimate = (state: Json, available: number): SavedEstimate => readState(schema, state, available);

export function restoreEstimate(saved: SavedEstimate, coordinates: Coordinates): Estimate {
  const { name, names, signature } = coordinates.specification;
  if (saved.model !== signature || saved.point.length !== names.length)
    throw new InputError(
      `The saved fit is not of this ${name} model. Name the model that was saved, or fit again.`,
      SAVED_FIT,
    );
  const point = Float64Array.from(saved.point);
  if (!isInRegion(coordinates, point))
    throw new InputError(`The saved fit has parameters that no ${name} model can have. Fit again.`, SAVED_FIT);
  const curvature = identity(names.length);
  if (saved.curvature?.length === curvature.data.length) curvature.data.set(saved.curvature);
  return {
    coordinates,
    point,
    value: saved.value,
    converged: saved.converged,
    curvature,
    evaluations: 0,
    nextState: saved.nextState ? Float64Array.from(saved.nextState) : undefined,
  };
}
