import type { CellObject, WorkSheet } from "@e965/xlsx";
import { InputError, suggest } from "@tailfolio/core-plugin";
import { dayOf, isoDate } from "../calendar.js";
import { checkLimit } from "../limits.js";
import { type Note, listOf, quoted } from "../notes.js";
import { dayOfSerial } from "../table/date-spellings.js";
import { unlessDamaged } from "./archives.js";
import { type Grid, gridOfRows } from "./grid.js";

/** The sheet named, or else the one with the most rows, of an xlsx, xls or ods workbook. */
export async function readWorkbook(bytes: Uint8Array, wanted: string | undefined, note: Note): Promise<Grid> {
  checkLimit("documentBytes", bytes.length);
  const { read } = await import("@e965/xlsx");
  const settings = { dense: true, cellNF: true, cellText: false, cellFormula: false, cellHTML: false };
  const book = await unlessDamaged("workbook", () => read(bytes, settings));
  const names = book.SheetNames;
  if (wanted !== undefined && !names.includes(wanted))
    throw new InputError(`There is no sheet ${quoted(wanted)}. ${suggest(wanted, names)}`);
  const cellsOf = (name: string): CellObject[][] => (book.Sheets[name] as WorkSheet | undefined)?.["!data"] ?? [];
  const name = wanted ?? names.reduce((best, next) => (cellsOf(next).length > cellsOf(best).length ? next : best));
  if (wanted === undefined && names.length > 1)
    note(`Read the longest sheet, ${quoted(name)}, of ${listOf(names.map(quoted))} (--sheet).`);

  const from1904 = Boolean(book.Workbook?.WBProps?.date1904);
  const valueOf = (cell: CellObject | undefined): unknown => {
    if (cell?.t === "e") return "#N/A";
    if (typeof cell?.v !== "number" || !isDateFormat(String(cell.z ?? ""))) return cell?.v;
    return isoDate(from1904 ? dayOf(1904, 1, 1) + Math.floor(cell.v) : dayOfSerial(cell.v));
  };
  return gridOfRows(Array.from(cellsOf(name), (row) => Array.from(row ?? [], valueOf)));
}

/** Whether a number format shows a day or a year, outside its literal text and bracketed codes. */
function isDateFormat(format: string): boolean {
  return format !== "General" && /[dy]/i.test(format.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, ""));
}
