import { type Note, counted, quoted } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { type Panel, PanelBuilder } from "../series/panel.js";
import { readDates } from "./dates.js";
import type { Layout, Table } from "./layout.js";
import { findDecimalMark, isMissing, parseNumber } from "./numbers.js";
import { readTickers } from "./tickers.js";

/** Codes for "no value" in Ken French's and CRSP's files. Neither can be a price, and neither is a likely return. */
const isMissingCode = (value: number): boolean => value === -99.99 || value === -999;

/** Reads the numbers in the layout's columns into a panel, oldest first. */
export function readValues(table: Table, layout: Layout, name: string, options: ReadOptions, note: Note): Panel {
  const { grid, header, body } = table;
  const { rows, dateTexts, dateIndices } = body;
  const dated = table.dateColumn !== undefined;
  const rowOf = (index: number): number => rows[dateIndices.indexOf(index)] + 1;
  const days = dated ? readDates(dateTexts, rowOf, options.dateOrder, note) : Array.from(rows, (_, t) => t + 1);
  if (days[0] > days[days.length - 1]) note("The rows were put in order, oldest first.");

  const columns = layout.values.map(({ column }) => column);
  const isRead = new Set(columns);
  const others = layout.numeric.filter((column) => !isRead.has(column));
  const mark = findDecimalMark(grid, rows, columns, others, options.decimal, note);
  const tickers = layout.tickerColumn === undefined ? undefined : readTickers(table, layout.tickerColumn, note);
  const assets = tickers?.names ?? layout.values.map(({ asset }) => asset ?? name);
  const builder = new PanelBuilder(assets, days, dated);
  const positions = days.map((day) => builder.positionOf(day));
  const missingTexts = new Set(options.missing);
  const missingNumbers = [...missingTexts].map((text) => parseNumber(text, mark));
  let codes = 0;

  const readSpelledOut = (row: number, column: number, asset: number): number => {
    const text = grid.text(row, column);
    if (text === "" || isMissing(text) || missingTexts.has(text)) return NaN;
    const value = parseNumber(text, mark);
    if (Number.isNaN(value)) {
      builder.flaw(asset, () => {
        const where = `Row ${row + 1} has ${quoted(text)} for ${assets[asset]}`;
        return `${where}, which is not a number. Correct it, or have it read as no value with --missing ${quoted(text)}.`;
      });
    } else if (/[%％]/.test(text)) builder.markPercent(asset);
    return value;
  };
  for (let t = 0; t < rows.length; t++) {
    const row = rows[t];
    const position = positions[dated ? dateIndices[t] : t];
    for (let k = 0; k < columns.length; k++) {
      const asset = tickers ? tickers.indices[t] : k;
      let value = grid.plainNumber(row, columns[k], mark);
      if (Number.isNaN(value)) value = readSpelledOut(row, columns[k], asset);
      if (isMissingCode(value)) codes++;
      else if (missingNumbers.length === 0 || !missingNumbers.includes(value)) builder.set(position, asset, value);
    }
  }
  if (codes > 0) note(`Read -99.99 or -999 as no value, in ${counted(codes, "cell")}.`);
  if (!tickers)
    columns.forEach((column, asset) => /[([]%[)\]]$/.test(header.names[column]) && builder.markPercent(asset));
  return builder.build();
}
