import { InputError } from "@tailfolio/core-plugin";
import type { DecimalMark, Grid } from "../formats/grid.js";
import { type Note, info, quoted } from "../notes.js";
import type { ReadOptions } from "../options.js";

const MISSING =
  /^(|\.{1,3}|[-–—]{1,3}|\?|\\n|null|none|nil|nan|nat|<na>|n\.?\/?[ad]\.?|missing|#n\/a.*|#[a-z/0]+[!?]?)$/i;
const CURRENCY_CODES =
  "USD|EUR|GBP|GBX|JPY|CHF|CAD|AUD|NZD|HKD|SGD|CNY|INR|KRW|BRL|MXN|ZAR|SEK|NOK|DKK|PLN|CZK|kr\\.?|zł";
const CURRENCY = new RegExp(`(?:US|HK|NZ|[RACS])?\\p{Sc}|${CURRENCY_CODES}`, "iu");
/** Groups of three digits, or of two as in India, set apart by a space, an apostrophe or the other mark. */
const SPELLINGS: Record<DecimalMark, RegExp> = {
  ".": /^(?=\.?\d)(\d*|[1-9]\d{0,2}(?:(?:[, '’]\d{3})*|(?:,\d\d)+)[, '’]\d{3})(?:\.(\d*))?(e[-+]?\d+)?$/i,
  ",": /^(?=,?\d)(\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,(\d*))?(e[-+]?\d+)?$/i,
};

export function isMissing(text: string): boolean {
  return MISSING.test(text);
}

/** A number with any thousands separators, currency sign, per cent sign or brackets; NaN if it is not one. */
export function parseNumber(text: string, mark: DecimalMark): number {
  if (text.length > 400) return NaN;
  let bare = text.normalize("NFKC").replace(CURRENCY, "").replace("%", "").replace(/[−–]/, "-").trim();
  const negative = /^\((.*)\)$|^-(.*)$|^(.*)-$/.exec(bare);
  bare = (negative ? (negative[1] ?? negative[2] ?? negative[3]) : bare.replace(/^[+']/, "")).trim();
  const match = SPELLINGS[mark].exec(bare);
  if (!match) return NaN;
  const size = Number(`0${match[1].replace(/\D/g, "")}.${match[2] ?? ""}${match[3] ?? ""}`);
  return Number.isFinite(size) ? (negative ? -size : size) : NaN;
}

export function looksLikeNumber(text: string): boolean {
  return !Number.isNaN(parseNumber(text, ".")) || !Number.isNaN(parseNumber(text, ","));
}

/** This many cells that fit only one mark settle it, so that a single typing slip does not. */
const ENOUGH_EVIDENCE = 25;

/** The mark under which the cells of `columns` are numbers. If both fit them all, the table's other columns decide. */
export function findDecimalMark(
  grid: Grid,
  rows: ArrayLike<number>,
  columns: readonly number[],
  others: readonly number[],
  given: ReadOptions["decimal"],
  note: Note,
): DecimalMark {
  if (given) return given === "comma" ? "," : ".";
  const own = weighMarks(grid, rows, columns);
  const { lead } = own.lead === 0 && own.open.size > 0 ? weighMarks(grid, rows, others) : own;
  if (lead < 0) note("Numbers have a decimal comma.", info("number-format", "decimal"));
  if (lead !== 0 || own.open.size === 0) return lead < 0 ? "," : ".";
  const [[mark, example]] = own.open;
  // Semicolons go with decimal commas, and every other delimiter with decimal points.
  if (own.open.size > 1 || mark !== (grid.delimiter === ";" ? "," : ".")) {
    throw new InputError(
      `No cell shows whether the "${mark}" in ${quoted(example)} marks decimals or thousands. Give the decimal mark, point or comma.`,
      { code: "ambiguous-data", options: ["decimal"] },
    );
  }
  note(`The "${mark}" in numbers such as ${example} was read as the decimal mark.`, info("number-format", "decimal"));
  return mark;
}

/** By how many cells the point leads the comma, and for each mark a cell such as 1,234 that fits both. */
export function weighMarks(
  grid: Grid,
  rows: ArrayLike<number>,
  columns: readonly number[],
): { lead: number; open: Map<DecimalMark, string> } {
  const open = new Map<DecimalMark, string>();
  let lead = 0;
  for (let t = 0; t < rows.length && Math.abs(lead) < ENOUGH_EVIDENCE; t++) {
    for (let k = 0; k < columns.length && Math.abs(lead) < ENOUGH_EVIDENCE; k++) {
      const text = grid.isTyped(rows[t], columns[k]) ? "" : grid.text(rows[t], columns[k]);
      if (!/[.,]/.test(text)) continue;
      const [point, comma] = [!Number.isNaN(parseNumber(text, ".")), !Number.isNaN(parseNumber(text, ","))];
      const mark = text.includes(",") ? "," : ".";
      if (point && comma && !open.has(mark)) open.set(mark, text);
      lead += Number(point) - Number(comma);
    }
  }
  return { lead, open };
}
