// A result's tables as one Excel workbook (ECMA-376). It holds no formula, so a user's text can only be text.
import { InputError } from "@tailfolio/core-plugin";
import { tablesOf } from "./csv.js";
import type { AnyResult } from "./results.js";
import type { LongTable } from "./study-csv.js";

const [MOST_ROWS, MOST_COLUMNS] = [1_048_576, 16_384];
/** The columns whose cells are dates. Elsewhere a name that looks like one stays as it is. */
const DATE_COLUMNS = new Set(["date", "asOf", "from", "to", "since"]);
/** Excel counts days from 1899-12-30, rightly from March 1900 on. */
const [UNIX_EPOCH, FIRST_DAY] = [25_569, 61];
const STYLES = { date: 1, heading: 2 };

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
const TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";

const escaped = (text: string): string =>
  text
    // Excel reads _x0041_ as a letter, and has no other way to hold what XML forbids.
    .replace(
      /_(?=x[0-9a-f]{4}_)|[^\P{Cc}\t\n]|[\ufffe\uffff]/giu,
      (sign) => `_x${sign.charCodeAt(0).toString(16).padStart(4, "0")}_`,
    )
    .replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

const lettersOf = (column: number): string =>
  (column >= 26 ? lettersOf(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));

function sheetOf(name: string, table: LongTable): string {
  const rows: string[] = [];
  let headings: readonly unknown[] = [];
  for (const cells of table.rows()) {
    const row = rows.length + 1;
    if (row > MOST_ROWS || cells.length > MOST_COLUMNS)
      throw new InputError(`The table ${name} is too large for a sheet of Excel. Use the CSV files.`);
    if (row === 1) headings = cells;
    const written = cells.map((cell, j) => {
      const at = `r="${lettersOf(j)}${row}"`;
      if (typeof cell !== "string") return Number.isFinite(cell) ? `<c ${at}><v>${cell}</v></c>` : "";
      const isDate = DATE_COLUMNS.has(headings[j] as string) && /^\d{4}-\d\d-\d\d$/.test(cell);
      const day = isDate ? Date.parse(cell) / 86_400_000 + UNIX_EPOCH : NaN;
      if (day >= FIRST_DAY) return `<c ${at} s="${STYLES.date}"><v>${day}</v></c>`;
      const style = row === 1 ? ` s="${STYLES.heading}"` : "";
      return `<c ${at}${style} t="inlineStr"><is><t xml:space="preserve">${escaped(cell)}</t></is></c>`;
    });
    rows.push(`<row r="${row}">${written.join("")}</row>`);
  }
  const frozen = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';
  const widths = `<cols><col min="1" max="${headings.length}" width="20" customWidth="1"/></cols>`;
  return `<worksheet xmlns="${MAIN}"><sheetViews><sheetView workbookViewId="0">${frozen}</sheetView></sheetViews>${widths}<sheetData>${rows.join("")}</sheetData></worksheet>`;
}

const relations = (targets: readonly (readonly [type: string, path: string])[]): string =>
  `<Relationships xmlns="${PACKAGE}/relationships">${targets.map(([type, path], k) => `<Relationship Id="r${k + 1}" Type="${RELATIONS}/${type}" Target="${path}"/>`).join("")}</Relationships>`;

const STYLE_SHEET = `<styleSheet xmlns="${MAIN}"><numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/></numFmts><fonts count="2"><font/><font><b/></font></fonts><fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills><borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="3"><xf/><xf numFmtId="164" applyNumberFormat="1"/><xf fontId="1" applyFont="1"/></cellXfs></styleSheet>`;

/**
 * The bytes of an .xlsx file with a sheet for each of the result's CSV files, and one for its findings. Numbers and
 * dates are real ones, and the same result gives the same bytes.
 * @throws InputError if a table has more rows or columns than a sheet holds.
 */
export async function workbookOf(result: AnyResult): Promise<Uint8Array> {
  const { strToU8, zipSync } = await import("fflate");
  const notes = [
    ["level", "code", "message"],
    ...result.findings.map(({ level, code, message }) => [level, code, message]),
  ];
  const sheets = [...tablesOf(result), ["notes", { names: [], rows: () => notes }] as const];
  const paths = sheets.map((_, k) => `worksheets/sheet${k + 1}.xml`);
  const types = [["workbook.xml", "sheet.main"], ["styles.xml", "styles"], ...paths.map((path) => [path, "worksheet"])];
  const parts = {
    "[Content_Types].xml": `<Types xmlns="${PACKAGE}/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>${types.map(([path, type]) => `<Override PartName="/xl/${path}" ContentType="${TYPE}.${type}+xml"/>`).join("")}</Types>`,
    "_rels/.rels": relations([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets>${sheets.map(([name], k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="r${k + 1}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relations([
      ...paths.map((path) => ["worksheet", path] as const),
      ["styles", "styles.xml"],
    ]),
    "xl/styles.xml": STYLE_SHEET,
    ...Object.fromEntries(sheets.map(([name, table], k) => [`xl/${paths[k]}`, sheetOf(name, table)])),
  };
  const files = Object.entries(parts).map(([path, xml]) => [
    path,
    strToU8(`<?xml version="1.0" encoding="UTF-8"?>\n${xml}`),
  ]);
  return zipSync(Object.fromEntries(files), { mtime: new Date(2000, 0, 1) });
}
