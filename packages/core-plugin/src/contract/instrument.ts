import type { Matrix, Vector } from "@tailfolio/core-linalg";
import type { Note } from "../findings.js";

/** Days since 1 January 1970. A horizon may end within a day. */
export type Day = number;

/** The day of a date such as 2030-06-21. */
export const dayOf = (date: string): Day => Date.parse(date.slice(0, 10)) / 86_400_000;

/** One unit of something that can be held, as a function of risk factors. It never changes. */
export interface Instrument {
  /** What its value depends on: prices, exchange rates, points of a curve, implied volatilities. */
  readonly factors: readonly string[];
  /** With `levels` in the order of `factors`. It includes what has been paid out since today. */
  value(levels: Vector, date: Day): number;
  /** For each row of levels, `value` on `date` less today's value, where many at once are cheaper. Nobody writes to `scenarios`. */
  gains?(scenarios: Matrix, date: Day, out: Vector): void;
  /** Its figures today, such as `delta` or `duration`. Slopes are of the quoted price, and `vega` is for a volatility of 1. */
  describe?(): Record<string, number>;
  /** Its value is linear in prices and does not age, so that a book of such needs no scenarios. */
  readonly isLinear?: boolean;
  /** The value of one unit for each 1 of the quoted price: 100 for a listed option, 0.01 for a bond. Default 1. */
  readonly multiplier?: number;
  /** As it is quoted today. Default: its value over the multiplier. */
  readonly price?: number;
  /** When it pays off. Over a longer horizon it is valued at the levels of that day. */
  readonly expiry?: Day;
}

/** A risk factor, with its level today. */
export interface Factor {
  readonly name: string;
  readonly level: number;
}

/** A point of the curve. Its level is a par yield as a decimal, paid twice a year. */
export interface Tenor extends Factor {
  readonly years: number;
}

/** Today's market, as an instrument sees it. Prices are in the instrument's own currency. */
export interface Market {
  readonly asOf: Day;
  /**
   * The price of an asset, or of one unit of a currency such as USD.
   * @throws InputError if the data has neither.
   */
  price(name: string): Factor;
  /** A series that the implied volatility of options on `underlying` moves in proportion to. If there is none, the user is warned. */
  volatilityIndex(underlying: string): Factor | undefined;
  /** Shortest first. Empty if no curve was given. */
  readonly curve: readonly Tenor[];
  /** The continuously compounded rate for so many years: the curve's, or else the risk-free rate's. */
  rate(years: number): number;
  /** With the code `not-modelled`, a note stands beside the figure of risk. */
  readonly note: Note;
}

/** An instrument's terms: what a definition makes of a position's keys. */
export interface InstrumentTerms {
  /** @throws InputError if it cannot be valued, with a phrase to follow the position's name, as in "expired on 2020-03-20". */
  open(market: Market): Instrument;
}
