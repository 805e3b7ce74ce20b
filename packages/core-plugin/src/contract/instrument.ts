import type { Matrix, Vector } from "@tailfolio/core-linalg";

/** Days since 1 January 1970. A horizon may end within a day. */
export type Day = number;

/** One unit of something that can be held, as a function of risk factors. It never changes. */
export interface Instrument {
  /** What its value depends on: prices, exchange rates, points of a curve, implied volatilities. */
  readonly factors: readonly string[];
  /** With `levels` in the order of `factors`. It includes what has been paid out since today. */
  value(levels: Vector, date: Day): number;
  /** For each row of levels, `value` on `date` less today's value, where many at once are cheaper. */
  gains?(scenarios: Matrix, date: Day, out: Vector): void;
  /** Its figures today, such as `delta` or `duration`. */
  describe?(): Record<string, number>;
  /** Its value is linear in prices and does not age, so that a book of such needs no scenarios. */
  readonly isLinear?: boolean;
}
