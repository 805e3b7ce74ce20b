import type * as Xlsx from "@e965/xlsx";
import { InputError, suggest } from "@tailfolio/core-plugin";
import { isoDate } from "../calendar.js";
import { checkLimit } from "../limits.js";
import { type Note, info, listOf, quoted } from "../notes.js";
import { clockText } from "../table/clock.js";
import { momentOfSerial } from "../table/date-spellings.js";
import { unlessDamaged } from "./archives.js";
import { type Grid, gridOfRows } from "./grid.js";

/** The `try` also tells bundlers that the package may be absent. */
async function loadLibrary(): Promise<Pick<typeof Xlsx, "read" | "utils" | "write">> {
  try {
    const library = await import("@e965/xlsx");
    if (typeof library.read !== "function") throw new TypeError("A bundler left a stub in its place.");
    return library;
  } catch (error) {
    throw new InputError(
      "Workbooks are read by the optional package @e965/xlsx, which is not installed. Install it, or save the sheet as CSV.",
      { code: "unreadable-file", cause: error },
    );
  }
}

export async function writeWorkbook(rows: unknown[][]): Promise<Uint8Array> {
  const { utils, write } = await loadLibrary();
  return new Uint8Array(write(utils.book_new(utils.aoa_to_sheet(rows)), { type: "array" }) as ArrayBuffer);
}

/** The sheet named, or else the one with the most rows, of an xlsx, xls or ods workbook. */
export async function readWorkbook(bytes: Uint8Array, wanted: string | undefined, note: Note): Promise<Grid> {
  checkLimit("documentBytes", bytes.length);
  const { read } = await loadLibrary();
  const settings = { dense: true, cellNF: true, cellText: false, cellFormula: false, cellHTML: false };
  const book = await unlessDamaged("workbook", () => read(bytes, settings));
  const names = book.SheetNames;
  if (wanted !== undefined && !names.includes(wanted))
    throw new InputError(`There is no sheet ${quoted(wanted)}. ${suggest(wanted, names)}`, {
      code: "bad-option",
      options: ["sheet"],
    });
  const cellsOf = (name: string): Xlsx.CellObject[][] =>
    (book.Sheets[name] as Xlsx.WorkSheet | undefined)?.["!data"] ?? [];
  const name = wanted ?? names.reduce((best, next) => (cellsOf(next).length > cellsOf(best).length ? next : best));
  if (wanted === undefined && names.length > 1)
    note(`Read the longest sheet, ${quoted(name)}, of ${listOf(names.map(quoted))}.`, info("file-format", "sheet"));

  const dateSystem = book.Workbook?.WBProps?.date1904 ? 1904 : 1900;
  const valueOf = (cell: Xlsx.CellObject | undefined): unknown => {
    if (cell?.t === "e") return "#N/A";
    if (typeof cell?.v !== "number" || cell.z === "General") return cell?.v;
    const codes = formatCodes(String(cell.z ?? ""));
    if (!/[dyh]/i.test(codes)) return cell.v;
    const { day, seconds } = momentOfSerial(cell.v, dateSystem);
    if (!/[dy]/i.test(codes)) return clockText(seconds);
    return seconds === 0 ? isoDate(day) : `${isoDate(day)} ${clockText(seconds)}`;
  };
  return { ...gridOfRows(Array.from(cellsOf(name), (row) => Array.from(row ?? [], valueOf))), dateSystem };
}

/** A number format without its literal text and bracketed codes. */
function formatCodes(format: string): string {
  return format.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, "");
}
