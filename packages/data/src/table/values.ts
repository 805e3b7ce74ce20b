import { type Note, counted, quoted } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { type Panel, PanelBuilder } from "../series/panel.js";
import { besideReader, isUnknownReturn, recordCurrency } from "./beside.js";
import { type Dates, readDates } from "./dates.js";
import type { Layout } from "./layout.js";
import { findDecimalMark, isMissing, parseNumber } from "./numbers.js";
import type { Table } from "./table.js";
import { readTickers } from "./tickers.js";
import { fieldOf, isCrspName } from "./vocabulary.js";

/** Codes for "no value" in Ken French's and CRSP's files. Neither can be a price, and neither is a likely return. */
const MISSING_CODES = [-99.99, -999];
const isMissingCode = (value: number): boolean => value === MISSING_CODES[0] || value === MISSING_CODES[1];

/** Whether all are numbers, and above every code. */
function isClean(values: Float64Array): boolean {
  for (let k = 0; k < values.length; k++) if (!(values[k] > -99)) return false;
  return true;
}

/** Reads the numbers in the layout's columns into a panel, oldest first. */
export function readValues(table: Table, layout: Layout, name: string, options: ReadOptions, note: Note): Panel {
  const { grid, header, body } = table;
  const { rows, dateTexts, dateIndices } = body;
  const dated = table.dateColumn !== undefined;
  const rowOf = (index: number): number => rows[dateIndices.indexOf(index)] + 1;
  const { days, times }: Dates = dated
    ? readDates(dateTexts, rowOf, options, grid.dateSystem, note)
    : { days: Array.from(rows, (_, t) => t + 1) };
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
  const besides = layout.values.map((value) => besideReader(table, value, mark, builder));
  const crspField = columns.length === 1 && header.names.some(isCrspName) && fieldOf(header.names[columns[0]]);
  const hasTimes = times !== undefined && new Set(days).size < days.length;
  const isSpelledOut = new Uint8Array(assets.length);
  // The rows of a wide table of bare numbers are copied whole.
  const isBlock =
    !tickers &&
    !crspField &&
    !hasTimes &&
    missingNumbers.length === 0 &&
    columns.length > 8 &&
    !besides.some(Boolean) &&
    columns.every((column, k) => column === columns[0] + k);
  let [codes, unknown, quotes] = [0, 0, 0];

  const readSpelledOut = (row: number, column: number, asset: number): number => {
    const text = grid.text(row, column);
    if (text === "" || isMissing(text) || missingTexts.has(text)) return NaN;
    if (crspField === "return" && /^[A-Z]$/i.test(text)) return -99;
    const value = parseNumber(text, mark);
    if (!isSpelledOut[asset]) recordCurrency(builder, asset, text);
    isSpelledOut[asset] = 1;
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
    const date = dated ? dateIndices[t] : t;
    const position = positions[date];
    const plain = isBlock ? grid.plainRow?.(row, mark)?.subarray(columns[0], columns[0] + columns.length) : undefined;
    if (plain?.length === columns.length && isClean(plain) && builder.setRow(position, plain)) continue;
    for (let k = 0; k < columns.length; k++) {
      const asset = tickers ? tickers.indices[t] : k;
      let value = grid.plainNumber(row, columns[k], mark);
      if (Number.isNaN(value)) value = readSpelledOut(row, columns[k], asset);
      const scale = besides[k]?.(row, days[date], asset) ?? 1;
      if (isMissingCode(value)) codes++;
      else if (crspField === "return" && isUnknownReturn(value)) unknown++;
      else if (missingNumbers.length === 0 || !missingNumbers.includes(value)) {
        if (crspField === "price" && value < 0) [value, quotes] = [-value, quotes + 1];
        if (hasTimes) builder.setLatest(position, asset, scale * value, times[date]);
        else builder.set(position, asset, scale * value);
      }
    }
  }
  if (codes > 0) note(`Read -99.99 or -999 as no value, in ${counted(codes, "cell")}.`);
  if (unknown > 0) note(`Read CRSP's codes for an unknown return as no value, in ${counted(unknown, "cell")}.`);
  if (quotes > 0)
    note(`Dropped the minus with which CRSP marks a price from bid and ask, in ${counted(quotes, "cell")}.`);
  if (!tickers) columns.forEach((column, asset) => recordCurrency(builder, asset, header.names[column]));
  if (!tickers)
    columns.forEach((column, asset) => /[([]%[)\]]$/.test(header.names[column]) && builder.markPercent(asset));
  return builder.build();
}
