import type { DecimalMark } from "../formats/grid.js";
import { type Note, info } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { type Panel, PanelBuilder } from "../series/panel.js";
import { besideReader, recordCurrency } from "./beside.js";
import { CellReader } from "./cells.js";
import { type Dates, readDates } from "./dates.js";
import type { Layout, ValueColumn } from "./layout.js";
import { findDecimalMark } from "./numbers.js";
import { type PeriodDates, datePeriods } from "./period-dates.js";
import type { Table } from "./table.js";
import { type Tickers, readTickers } from "./tickers.js";

/** What is known of a table's rows before its numbers are read. */
interface Rows extends Dates, PeriodDates {
  readonly table: Table;
  readonly mark: DecimalMark;
  readonly assets: readonly string[];
  /** In a long table, whose value each row holds. */
  readonly tickers?: Tickers;
  readonly missing?: readonly string[];
}

/** Reads the numbers in the layout's columns into a panel, oldest first. */
export function readValues(table: Table, layout: Layout, name: string, options: ReadOptions, note: Note): Panel {
  const dates = datesOf(table, options, note);
  const columns = new Set(layout.values.map(({ column }) => column));
  const others = layout.numeric.filter((column) => !columns.has(column));
  const mark = findDecimalMark(table.grid, table.body.rows, [...columns], others, options.decimal, note);
  const tickers = layout.tickerColumn === undefined ? undefined : readTickers(table, layout.tickerColumn, note);
  const assets = tickers?.names ?? layout.values.map(({ asset }) => asset ?? name);
  const isDaily = table.dateColumn === undefined || dates.times !== undefined;
  const periods = isDaily ? {} : datePeriods(dates.days, table, [...assets, name], options.dating, note);
  const rows = { ...dates, ...periods, table, mark, assets, tickers, missing: options.missing };
  const panel = fillPanel(rows, layout.values, note);
  if (layout.values.every(({ quote }) => quote === undefined)) return panel;
  const quotes = layout.values.map(({ column, quote = column, currency }) => ({ column: quote, currency }));
  return { ...panel, quoted: fillPanel(rows, quotes, () => undefined) };
}

/** The days of the table's distinct dates, or 1, 2, ... for the rows of a table without any. */
function datesOf({ grid, body, dateColumn }: Table, options: ReadOptions, note: Note): Dates {
  if (dateColumn === undefined) return { days: Array.from(body.rows, (_, t) => t + 1) };
  const rowOf = (index: number): number => body.rows[body.dateIndices.indexOf(index)] + 1;
  const { days, times } = readDates(body.dateTexts, rowOf, options, grid.dateSystem, note);
  if (days[0] > days[days.length - 1]) note("The rows were put in order, oldest first.", info("date-format"));
  // Times matter only where they tell apart the values of one day.
  return { days, times: times && new Set(days).size < days.length ? times : undefined };
}

function fillPanel(rows: Rows, values: readonly ValueColumn[], note: Note): Panel {
  const { table, mark, assets, tickers, days, times } = rows;
  const { grid, header, body } = table;
  const dated = table.dateColumn !== undefined;
  const columns = values.map(({ column }) => column);
  const builder = new PanelBuilder(assets, days, dated);
  const positions = days.map((day) => builder.positionOf(day));
  const cells = new CellReader(table, columns, mark, rows.missing, builder);
  const besides = values.map((value) => besideReader(table, value, mark, builder));
  const copiesRows = !tickers && !times && cells.takesNumbersAsWritten && !besides.some(Boolean) && isBlock(columns);

  for (let t = 0; t < body.rows.length; t++) {
    const row = body.rows[t];
    const date = dated ? body.dateIndices[t] : t;
    const position = positions[date];
    const plain = copiesRows
      ? grid.plainRow?.(row, mark)?.subarray(columns[0], columns[0] + columns.length)
      : undefined;
    if (plain?.length === columns.length && isClean(plain) && builder.setRow(position, plain)) continue;
    for (let k = 0; k < columns.length; k++) {
      const asset = tickers ? tickers.indices[t] : k;
      const value = cells.valueAt(row, columns[k], asset) * (besides[k]?.(row, days[date], asset) ?? 1);
      if (times) builder.setLatest(position, asset, value, times[date]);
      else builder.set(position, asset, value);
    }
  }
  cells.noteCodes(note);
  if (!tickers) columns.forEach((column, asset) => recordUnit(builder, asset, header.names[column]));
  const { writtenDays, averaged } = rows;
  if (writtenDays || averaged) assets.forEach((_, j) => Object.assign(builder.factsOf(j), { writtenDays, averaged }));
  return builder.build();
}

/** Enough adjacent columns to make it worth copying their rows whole. */
function isBlock(columns: readonly number[]): boolean {
  return columns.length > 8 && columns.every((column, k) => column === columns[0] + k);
}

/** Whether all are numbers, and above every vendor's code for no value. */
function isClean(values: Float64Array): boolean {
  for (let k = 0; k < values.length; k++) if (!(values[k] > -99)) return false;
  return true;
}

/** A column's name may end in its unit, as in "SAP (EUR)" or "Fund (%)". */
function recordUnit(builder: PanelBuilder, asset: number, name: string): void {
  recordCurrency(builder, asset, name);
  if (/[([]%[)\]]$/.test(name)) builder.markPercent(asset);
}
