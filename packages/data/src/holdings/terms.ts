// What instrument a row holds, if it is not a share.
import type { Stated } from "./book.js";
import type { Cells } from "./cells.js";
import type { Columns } from "./columns.js";

export interface Clues {
  readonly names: readonly string[];
  readonly quantity: number;
  readonly stated: Stated;
  /** What the row's own type names. */
  readonly type?: string;
}

export function termsOf(
  cells: Cells,
  columns: Columns,
  row: number,
  clues: Clues,
): { name?: string } & Record<string, unknown> {
  const { names, quantity, stated } = clues;
  const multiplier = cells.number(row, columns.multiplier[0]) || undefined;
  const isOption =
    /^(p|c|put|call)$/i.test(cells.text(row, columns.right[0])) || cells.number(row, columns.strike[0]) > 0;
  const type = isOption ? "option" : (clues.type ?? (multiplier && multiplier !== 1 ? "future" : undefined));
  // Funds of bonds are often classed as bonds. They are counted in shares, and go by a ticker.
  const ratio = Math.abs((stated.value ?? NaN) / (quantity * (stated.price ?? NaN)));
  const isFund = Number.isNaN(ratio) ? /^[A-Z]{1,5}([.:]\w+)?$/i.test(names[0] ?? "") : ratio > 0.5 && ratio < 2;
  if (type === undefined || (type === "bond" && isFund)) return {};
  return { type, multiplier };
}
