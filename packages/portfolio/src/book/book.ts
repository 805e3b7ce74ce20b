// The book: what is held, valued on the data's last date. Every figure of risk is a figure of its positions.
import type { Day, Finding, Instrument } from "@tailfolio/core-plugin";
import type { Book, LoadedReturns } from "@tailfolio/data";
import type { ByAsset } from "../options.js";
import type { FactorKind } from "./factors.js";

/** Shares by name, a book, or a list of those. Books are accounts, and add up; shares by name replace earlier ones. */
export type Holdings = ByAsset | Book | readonly (ByAsset | Book)[];

export interface Position {
  readonly name: string;
  /** `share`, `cash`, or the name of another instrument. */
  readonly type: string;
  readonly quantity: number;
  /** In money, which is the base currency or else the prices'. */
  readonly instrument: Instrument;
  /** What it is quoted in, where that is known. */
  readonly currency?: string;
  /** Always with `type`, and with `account` and `currency` where those are known. Their names are in lower case. */
  readonly labels: Readonly<Record<string, string>>;
  /** What it was valued at: in money for shares and cash, and otherwise as it is quoted. */
  readonly price: number;
  readonly value: number;
}

export interface ValuedBook {
  /** In the order given, one for each row. Cash in the base currency is among them, with no factors. */
  readonly positions: readonly Position[];
  readonly value: number;
  /** What returns are shares of: the value, or the gross exposure where that is about zero or below. */
  readonly capital: number;
  /** Of money, where it is known. */
  readonly currency?: string;
  readonly asOf: Day;
  /** Today's level of each factor. */
  readonly levels: ReadonlyMap<string, number>;
  kindOf(factor: string): FactorKind;
  /** A position in any asset of the data, at today's price. */
  share(asset: string, quantity: number): Position;
  /** The data in money. */
  readonly converted: LoadedReturns;
  /** The same, with a column for each factor that is not one of its assets. */
  readonly table: LoadedReturns;
  readonly findings: readonly Finding[];
  /** What `table` is to the data, for a longer history of it. */
  extend(history: LoadedReturns): LoadedReturns;
}

export const isBaseCash = ({ instrument }: Position): boolean => instrument.factors.length === 0;

/** A share or cash, as against another instrument. */
export const isUnit = ({ type }: Position): boolean => type === "share" || type === "cash";

export const hasInstruments = ({ positions }: ValuedBook): boolean => !positions.every(isUnit);

/** A share, or a unit of a foreign currency: it is worth its one factor. */
export const unitOf = (factor: string): Instrument => ({
  factors: [factor],
  isLinear: true,
  value: ([level]) => level,
});

export const BASE_CASH: Instrument = { factors: [], isLinear: true, value: () => 1 };

/** The sum of `amount` over the positions of each key. */
export function sumBy(
  positions: readonly Position[],
  key: (position: Position) => string,
  amount: (position: Position) => number,
): Map<string, number> {
  const sums = new Map<string, number>();
  for (const position of positions) sums.set(key(position), (sums.get(key(position)) ?? 0) + amount(position));
  return sums;
}
