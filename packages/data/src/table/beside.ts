import { currencyIn, currencyOf, wholeCurrency } from "../currency/codes.js";
import type { DecimalMark } from "../formats/grid.js";
import type { PanelBuilder } from "../series/panel.js";
import type { ValueColumn } from "./layout.js";
import { isMissing, parseNumber } from "./numbers.js";
import type { Table } from "./table.js";

/** CRSP's codes for a return that is not known. Its files have letters for the same. */
export const isUnknownReturn = (value: number): boolean => value <= -44 && value >= -99 && value % 11 === 0;

/** Records what a row says beside its value. Returns the factor that puts the value in its asset's first unit. */
export type BesideReader = (row: number, day: number, asset: number) => number;

/** The reader of the dividends, delisting returns and currencies that stand beside a column, if any do. */
export function besideReader(
  { grid }: Table,
  { dividends, delistings, currency }: ValueColumn,
  mark: DecimalMark,
  builder: PanelBuilder,
): BesideReader | undefined {
  if (dividends === undefined && delistings === undefined && currency === undefined) return undefined;
  const numberAt = (row: number, column: number | undefined): number => {
    if (column === undefined) return NaN;
    const value = grid.plainNumber(row, column, mark);
    return Number.isNaN(value) && grid.text(row, column) !== "" ? parseNumber(grid.text(row, column), mark) : value;
  };
  const scaleAt = (row: number, asset: number): number => {
    const text = currency === undefined ? "" : grid.text(row, currency);
    const facts = builder.factsOf(asset);
    if (text === facts.currency || isMissing(text)) return 1;
    const unit = currencyOf(text) ?? text.toUpperCase();
    const [now, first] = [wholeCurrency(unit), wholeCurrency((facts.currency ??= unit))];
    if (now.currency === first.currency) return now.size / first.size;
    builder.flaw(
      asset,
      (name) =>
        `${name} has prices in ${facts.currency} and, in row ${row + 1}, in ${unit}. Keep one currency for each asset.`,
    );
    return 1;
  };
  return (row, day, asset) => {
    const scale = scaleAt(row, asset);
    const [dividend, delisting] = [numberAt(row, dividends), numberAt(row, delistings)];
    if (dividend > 0) (builder.factsOf(asset).dividends ??= new Map()).set(day, scale * dividend);
    if (!Number.isNaN(delisting) && !isUnknownReturn(delisting))
      (builder.factsOf(asset).delistings ??= new Map()).set(day, delisting);
    return scale;
  };
}

/** Records a currency that is written in a name or a cell, unless a column has given one. */
export function recordCurrency(builder: PanelBuilder, asset: number, text: string): void {
  const currency = currencyIn(text);
  if (currency) builder.factsOf(asset).currency ??= currency;
}
