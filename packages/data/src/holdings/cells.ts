// The numbers in a statement's cells, with their currencies.
import { InputError, type Note } from "@tailfolio/core-plugin";
import type { DecimalMark, Grid } from "../formats/grid.js";
import { quoted } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { parseNumber, weighMarks } from "../table/numbers.js";
import type { Money } from "./book.js";
import type { PositionTable } from "./tables.js";
import { unitOf, unitWithin } from "./words.js";

const UNIT = /(?<=\d)\s*(shares?|shs|units?|stk\.?|st\.?|stück|p|GBp|ZAc)$/i;

export class Cells {
  constructor(
    readonly grid: Grid,
    readonly mark: DecimalMark,
  ) {}

  text(row: number, column: number | undefined): string {
    return column === undefined ? "" : this.grid.text(row, column);
  }

  /** NaN if the cell holds none. */
  number(row: number, column: number | undefined): number {
    const plain = column === undefined ? NaN : this.grid.plainNumber(row, column, this.mark);
    return Number.isNaN(plain) ? this.parse(this.text(row, column)) : plain;
  }

  parse(text: string, mark: DecimalMark = this.mark): number {
    if (!/\p{Nd}/u.test(text)) return NaN;
    // Accountants mark a debit with DR.
    const [, figure = text, side] = /^(.*\d)\s*(DR|CR)$/.exec(text) ?? [];
    return (side === "DR" ? -1 : 1) * parseNumber(figure.replace(UNIT, ""), mark);
  }

  /** DEGIRO writes local values with a point in a file of decimal commas. Such a cell fits only the other mark. */
  #amount(row: number, column: number | undefined): number {
    const value = this.number(row, column);
    return Number.isNaN(value) ? this.parse(this.text(row, column), this.mark === "," ? "." : ",") : value;
  }

  /** The currency may be written with the number, in the heading, or in a column without a heading beside it. */
  money(row: number, column: number | undefined, headings: readonly string[]): Money | undefined {
    if (column === undefined) return undefined;
    const text = this.text(row, column);
    const beside = headings.length > 0 && !headings[column + 1] ? column + 1 : undefined;
    if (unitOf(text) && !Number.isNaN(this.#amount(row, beside)))
      return { value: this.#amount(row, beside), currency: unitOf(text) };
    const value = this.#amount(row, column);
    if (Number.isNaN(value)) return undefined;
    const units = [
      /\dp$/.test(text) ? "GBp" : unitWithin(text),
      unitOf(this.text(row, beside)),
      unitWithin(headings[column] ?? ""),
    ];
    return { value, currency: units.find((unit) => unit && unit !== "$") ?? units.find(Boolean) };
  }

  /** The columns of a row that hold numbers. */
  numbered(row: number): number[] {
    return Array.from({ length: this.grid.width(row) }, (_, j) => j).filter((j) => !Number.isNaN(this.#amount(row, j)));
  }
}

/** Quantities are often whole, so that no cell shows the decimal mark. "1,200" is then 1200 only where commas separate cells. */
export function decimalMarkOf(
  grid: Grid,
  tables: readonly PositionTable[],
  given: ReadOptions["decimal"],
  note: Note,
): DecimalMark {
  const about = { code: "holdings-read", level: "info" } as const;
  const rows = tables.flatMap((table) => table.rows);
  const width = rows.reduce((most, row) => Math.max(most, grid.width(row)), 0);
  const { lead } = weighMarks(
    grid,
    rows,
    Array.from({ length: width }, (_, column) => column),
  );
  if (lead < 0) note("Numbers have a decimal comma.", about);
  if (lead !== 0) return lead < 0 ? "," : ".";
  if (given) return given === "comma" ? "," : ".";
  const read = new Set(tables.flatMap(({ columns }) => [...columns.quantity, ...columns.value]));
  const [example] = weighMarks(grid, rows, [...read]).open.values();
  if (example === undefined || grid.delimiter === ",") return ".";
  // A format with three decimals would give them to 400 as well, and one without would not write 1,2 as 1,200.
  const quantities = tables.flatMap((table) =>
    table.rows.map((row) => grid.text(row, table.columns.quantity[0]).replace(/[-()]/g, "")),
  );
  const grouped = quantities.find((text) => /^\d+[.,]\d\d0$/.test(text));
  if (grouped && quantities.some((text) => /^[1-9]\d*$/.test(text))) {
    note(`The quantity ${quoted(grouped)} was read as ${grouped.replace(/\D/, "")}.`, {
      ...about,
      options: ["decimal"],
    });
    return grouped.includes(",") ? "." : ",";
  }
  throw new InputError(
    `No cell shows whether ${quoted(example)} has decimals or thousands. Say whether the decimal mark is a point or a comma.`,
    { options: ["decimal"] },
  );
}
