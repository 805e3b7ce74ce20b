import type { DecimalMark } from "../formats/grid.js";
import { type Note, counted, info, quoted } from "../notes.js";
import type { PanelBuilder } from "../series/panel.js";
import { isUnknownReturn, recordCurrency } from "./beside.js";
import { isMissing, parseNumber } from "./numbers.js";
import type { Table } from "./table.js";
import { type Field, fieldOf, isCrspName } from "./vocabulary.js";

/** Codes for "no value" in Ken French's and CRSP's files. Neither can be a price, and neither is a likely return. */
const isMissingCode = (value: number): boolean => value === -99.99 || value === -999;

/** Turns cells into numbers, and counts the vendors' codes among them. */
export class CellReader {
  readonly #missingTexts: ReadonlySet<string>;
  readonly #missingNumbers: readonly number[];
  /** What the one column of a table of CRSP's holds. */
  readonly #crspField: Field | undefined;
  readonly #spelledOut = new Set<number>();
  readonly #counts = { missingCodes: 0, unknownReturns: 0, bidAskPrices: 0 };

  constructor(
    private readonly table: Table,
    columns: readonly number[],
    private readonly mark: DecimalMark,
    missing: readonly string[] | undefined,
    private readonly builder: PanelBuilder,
  ) {
    const { names } = table.header;
    this.#missingTexts = new Set(missing);
    this.#missingNumbers = [...this.#missingTexts].map((text) => parseNumber(text, mark));
    this.#crspField = columns.length === 1 && names.some(isCrspName) ? fieldOf(names[columns[0]]) : undefined;
  }

  /** Whether a bare number above -99 always stands for itself. */
  get takesNumbersAsWritten(): boolean {
    return !this.#crspField && this.#missingNumbers.length === 0;
  }

  /** NaN for no value. Text that is no number is a flaw of the asset. */
  valueAt(row: number, column: number, asset: number): number {
    let value = this.table.grid.plainNumber(row, column, this.mark);
    if (Number.isNaN(value)) value = this.#parse(row, column, asset);
    if (isMissingCode(value)) this.#counts.missingCodes++;
    else if (this.#crspField === "return" && isUnknownReturn(value)) this.#counts.unknownReturns++;
    else if (this.#missingNumbers.length === 0 || !this.#missingNumbers.includes(value)) {
      if (this.#crspField !== "price" || !(value < 0)) return value;
      this.#counts.bidAskPrices++;
      return -value;
    }
    return NaN;
  }

  noteCodes(note: Note): void {
    const tell = (count: number, what: string): void => {
      if (count > 0) note(`${what}, in ${counted(count, "cell")}.`, info("number-format"));
    };
    tell(this.#counts.missingCodes, "Read -99.99 or -999 as no value");
    tell(this.#counts.unknownReturns, "Read CRSP's codes for an unknown return as no value");
    tell(this.#counts.bidAskPrices, "Dropped the minus with which CRSP marks a price from bid and ask");
  }

  #parse(row: number, column: number, asset: number): number {
    const text = this.table.grid.text(row, column);
    if (text === "" || isMissing(text) || this.#missingTexts.has(text)) return NaN;
    if (this.#crspField === "return" && /^[A-Z]$/i.test(text)) return -99;
    if (!this.#spelledOut.has(asset)) recordCurrency(this.builder, asset, text);
    this.#spelledOut.add(asset);
    const value = parseNumber(text, this.mark);
    if (Number.isNaN(value)) {
      this.builder.flaw(
        asset,
        (name) =>
          `Row ${row + 1} has ${quoted(text)} for ${name}, which is not a number. Correct it, or have it read as no value.`,
        { values: { missing: quoted(text).slice(1, -1) } },
      );
    } else if (/[%％]/.test(text)) this.builder.markPercent(asset);
    return value;
  }
}
