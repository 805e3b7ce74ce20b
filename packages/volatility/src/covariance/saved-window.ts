import { InputError, type Json, type Returns, sliceReturns } from "@tailfolio/core-plugin";

/** A number of a saved state. */
export function savedNumber(state: Json, key: string): number {
  const value = (state as Readonly<Record<string, Json>> | null)?.[key];
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw new InputError(`The saved fit has no "${key}". Fit the model again.`);
}

function savedPeriods(state: Json, { values: { rows } }: Returns): number {
  const periods = savedNumber(state, "periods");
  if (Number.isInteger(periods) && periods >= 2 && periods <= rows) return periods;
  throw new InputError(`The saved fit is of ${periods} returns, but there are ${rows}. Fit the model again.`);
}

/** The rolling window of a fit that saved its length as `periods`, among all the rows that it has seen. */
export function savedWindow(state: Json, seen: Returns): Returns {
  return sliceReturns(seen, seen.values.rows - savedPeriods(state, seen));
}

/** The rows that such a fit was estimated on, and those that it has been advanced through since. */
export function splitAtFit(state: Json, seen: Returns): [window: Returns, later: Returns] {
  const periods = savedPeriods(state, seen);
  return [sliceReturns(seen, 0, periods), sliceReturns(seen, periods)];
}
