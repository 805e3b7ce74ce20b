import type { Grid } from "../formats/grid.js";
import type { Columns } from "./columns.js";
import { namesPurchase, namesSale } from "./words.js";

/**
 * Whether a table of symbols and quantities lists purchases and sales. A table of lots has dates too, but it says what
 * they are worth now, or has no sign of a sale or an order.
 */
export function listsTrades(grid: Grid, { columns, rows }: { columns: Columns; rows: readonly number[] }): boolean {
  if (columns.isCurrent) return false;
  if (columns.signsOfTrades > 1 && !columns.hasMarketValue) return true;
  const isDated = columns.dates.length > 0;
  let hasSides = false;
  const signs = new Map<string, Set<boolean>>();
  for (const row of rows) {
    const name = grid.text(row, columns.symbol[0]);
    let isSale = /^[-−(]|-$/.test(grid.text(row, columns.quantity[0]));
    // In a column of sides S is short, unless B stands for the other side.
    if (columns.side.some((j) => /^b$/i.test(grid.text(row, j)))) hasSides = true;
    if (columns.side.some((j) => /^s$/i.test(grid.text(row, j)))) isSale = true;
    for (let j = 0; j < grid.width(row); j++) {
      const text = grid.text(row, j);
      if (text.length > 24 || columns.symbol.includes(j) || !(namesPurchase(text) || namesSale(text))) continue;
      if (
        /rating|recommend|analyst|opinion|signal|consensus|dividend|gain/i.test(columns.headings[j] ?? "") ||
        /^reinvest/i.test(text)
      )
        continue;
      // Some platforms call a long position "Buy".
      if ((isDated && !columns.hasMarketValue) || !columns.side.includes(j)) return true;
      hasSides = true;
      isSale ||= namesSale(text);
    }
    if (name !== "") signs.set(name, (signs.get(name) ?? new Set<boolean>()).add(isSale));
  }
  return (
    (isDated || hasSides) &&
    columns.account.length + columns.asOf.length === 0 &&
    [...signs.values()].some(({ size }) => size > 1)
  );
}
