import type { Vector } from "@tailfolio/core-linalg";
import {
  InputError,
  type Json,
  type SeriesFit,
  type SeriesFitOptions,
  type SeriesModel,
  type z,
} from "@tailfolio/core-plugin";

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
  if (!data) throw new InputError("The saved fit is damaged, or from another model or a later version. Fit again.");
  if (data.periods <= available) return data;
  throw new InputError(
    `The saved fit was estimated on ${data.periods} returns, but only ${available} are given. Give all that it had seen.`,
  );
}

/** A series' fit from its state. A plugin's model that cannot be restored is fitted again, to the same returns. */
export function restoreSeries(
  model: SeriesModel,
  state: Json | undefined,
  series: Vector,
  options: SeriesFitOptions,
): SeriesFit {
  if (state === undefined) throw new InputError("The saved fit has fewer series than the data. Fit again.");
  return model.restore && state !== null ? model.restore(state, series, options) : model.fit(series, options);
}
