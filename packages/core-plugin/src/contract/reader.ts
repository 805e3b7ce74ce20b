import type { About } from "../findings.js";

/**
 * A file format. A reader only gets the cells out of a file. Finding the table, its dates, units and gaps is the same
 * for every format, so a new one serves for prices, factors, rates and holdings alike.
 */
export interface Reader {
  /** Whether the file is in this format, by its first bytes if they tell. It never throws, whatever it is given. */
  recognises(file: InputFile): boolean | Promise<boolean>;
  /**
   * Import a heavy dependency here, so that it loads only for a file that needs it.
   * @throws InputError for a damaged file.
   */
  read(file: InputFile, context: ReaderContext): FileContents | Promise<FileContents>;
  /** A small file in this format that holds a table, for the conformance kit. */
  example?(): InputFile | Promise<InputFile>;
}

export interface InputFile {
  readonly name: string;
  /** Nobody may write to them. */
  readonly bytes: Uint8Array;
}

export interface ReaderContext {
  /** The sheet, or the file in an archive, that the user chose. */
  readonly sheet?: string;
  /** The text encoding that the user named. */
  readonly encoding?: string;
  /** The character between cells that the user named. */
  readonly delimiter?: string;
  /** Tells the user of a guess, in a full sentence. */
  note(message: string, about?: About): void;
}

/** Text is read as in a CSV file, so it may be a date or a number in any spelling. `null` is no value. */
export type Cell = string | number | Date | null | undefined;

/** Rows of cells with any header first; the same as a `Grid`; or a file that was packed in this one. */
export type FileContents =
  { readonly rows: readonly ArrayLike<Cell>[] } | { readonly grid: Grid } | { readonly file: InputFile };

/** Cells that are decoded only when asked for, for a format whose files are large. A cell beyond its row's end is empty. */
export interface Grid {
  readonly rows: number;
  /** What separated the cells, if the file was text. */
  readonly delimiter?: string;
  /** The year from which a workbook counts its days. */
  readonly dateSystem?: 1900 | 1904;
  width(row: number): number;
  /** Trimmed and unquoted. */
  text(row: number, column: number): string;
  /** The cell if it is a number as it stands; NaN if its text needs a closer look. */
  plainNumber(row: number, column: number, decimalMark: "." | ","): number;
  /** `plainNumber` for a whole row, where that is at hand. A NaN in it only means that the cell must be asked for alone. */
  plainRow?(row: number, decimalMark: "." | ","): Float64Array | undefined;
  /** Whether the format itself stored a number, so that its spelling says nothing of the other cells'. */
  isTyped(row: number, column: number): boolean;
}
