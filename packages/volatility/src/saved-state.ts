import { type Vector, dot } from "@tailfolio/core-linalg";
import {
  InputError,
  type Json,
  type SeriesFit,
  type SeriesFitOptions,
  type SeriesModel,
  type z,
} from "@tailfolio/core-plugin";
import type { Region } from "@tailfolio/core-stats";

/** What a refusal of a saved state is about. */
export const SAVED_FIT = { code: "saved-fit", options: ["resume"] } as const;
/** An estimate may pass its limits by rounding. */
const SLACK = 1e-6;

/** Whether estimation could have ended at these saved parameters. */
export function isInRegion({ lower, upper, limits = [] }: Region, point: Vector): boolean {
  return (
    point.every((value, i) => lower[i] === upper[i] || (value >= lower[i] - SLACK && value <= upper[i] + SLACK)) &&
    limits.every(({ coefficients, limit }) => dot(coefficients, point) <= limit + SLACK)
  );
}

/**
 * Reads a state that holds the count of the `periods` that were fitted, of the `available` that the fit had seen.
 * @throws InputError if it has another shape, or more periods.
 */
export function readState<State extends { periods: number }>(
  shape: z.ZodType<State>,
  state: Json,
  available: number,
): State {
  const { data } = shape.safeParse(state);
  if (!data)
    throw new InputError("The saved fit is damaged, or from another model or a later version. Fit again.", SAVED_FIT);
  if (data.periods <= available) return data;
  throw new InputError(
    `The saved fit was estimated on ${data.periods} returns, but only ${available} are given. Give all that it had seen.`,
    SAVED_FIT,
  );
}

/** A series' fit from its state. A plugin's model that cannot be restored is fitted again, to the same returns. */
export function restoreSeries(
  model: SeriesModel,
  state: Json | undefined,
  series: Vector,
  options: SeriesFitOptions,
): SeriesFit {
  if (state === undefined) throw new InputError("The saved fit has fewer series than the data. Fit again.", SAVED_FIT);
  return model.restore && state !== null ? model.restore(state, series, options) : model.fit(series, options);
}
