import { type Returns, sliceReturns } from "@tailfolio/core-plugin";

/** The rows of side data from `start` up to `end`. */
export function sliceSide(side: Returns["side"], start: number, end?: number): Returns["side"] {
  return side && Object.fromEntries(Object.entries(side).map(([name, rows]) => [name, sliceReturns(rows, start, end)]));
}
