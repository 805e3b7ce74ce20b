// An account as it was given: plain JSON, not yet matched with any prices.
import type { Finding } from "@tailfolio/core-plugin";

/** An amount, with its currency where that is known. "$" is some dollar. */
export interface Money {
  readonly value: number;
  readonly currency?: string;
}

/** What a broker's statement says of a row. It checks our reading and our valuation. */
export interface Stated {
  readonly price?: number;
  readonly value?: number;
  /** Of `value`, where the statement names one for it. */
  readonly currency?: string;
  /** The same value from a second column, in another currency. */
  readonly converted?: Money;
  /** Why the row cannot be used, as a phrase that follows its name. */
  readonly fault?: string;
}

/** A position, or an amount of cash. Any further keys are the terms of its instrument. */
export interface BookRow {
  readonly name: string;
  /** Shares, contracts, a bond's face or an amount of cash; negative if short or borrowed. */
  readonly quantity: number;
  /** `cash`, or an instrument such as `future`. Without it, a share of the asset called `name`. */
  readonly type?: string;
  /** Of the price, or of the cash. */
  readonly currency?: string;
  /** The price to value it at, in its own currency. */
  readonly price?: number;
  /** Such as its account or sector, by the label's name. */
  readonly labels?: Readonly<Record<string, string>>;
  /** Other names under which the data may have it, such as an ISIN. */
  readonly aliases?: readonly string[];
  readonly stated?: Stated;
  readonly [term: string]: unknown;
}

/** One account, or one statement of several. */
export interface Book {
  readonly format?: 1;
  /** Labels its rows as an account, where several books are given. */
  readonly name?: string;
  readonly positions: readonly BookRow[];
  /** An amount, or amounts by currency. It adds to the rows of cash. */
  readonly cash?: number | Readonly<Record<string, number>>;
  /** What the statement says all of it is worth, and how much of that its own rows do not add up to. */
  readonly total?: Money & { readonly unexplained?: number };
  /** How its file was read. */
  readonly findings?: readonly Finding[];
}

export const isCash = ({ type }: BookRow): boolean => type === "cash";
export const isShare = ({ type }: BookRow): boolean => type === undefined || type === "share";

/** An amount for a message, as in "10,526 USD". */
export function amountText(value: number, currency?: string): string {
  const digits = Math.abs(value) < 1 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 2 };
  return `${value.toLocaleString("en", digits)}${currency && currency !== "$" ? ` ${currency}` : ""}`;
}
