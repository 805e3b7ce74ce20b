import { type Matrix, matrix, row } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";
import { sampleQuantile } from "@tailfolio/core-stats";
import { isoDate } from "./calendar.js";
import { readCells } from "./companion.js";
import { type Source, refuseInput } from "./dataset.js";
import { type Grid, gridOfRows, rowTexts } from "./formats/grid.js";
import type { ReadExtensions } from "./formats/open.js";
import { type Remarks, info, quoted } from "./notes.js";
import type { ReadOptions } from "./options.js";
import { aboutFlaw, keepDays } from "./series/panel.js";
import { looksLikeDate, looksLikeNumericDate } from "./table/date-spellings.js";
import { isMissing, looksLikeNumber } from "./table/numbers.js";
import { readTable } from "./table/read-table.js";
import { normalName, tickerRank } from "./table/vocabulary.js";

export interface DatedWeights extends Remarks {
  readonly assets: readonly string[];
  /** ISO dates, ascending. There are none for a table without dates, which gives one row of weights. */
  readonly dates: readonly string[];
  /** Dates by assets, as decimals. An empty cell is 0. */
  readonly weights: Matrix;
}

/** A portfolio whose weights add up, without their signs, to between these is in per cent; to more, in money or shares. */
const PER_CENT = { from: 20, to: 1000 };
const SEARCHED_ROWS = 30;

/**
 * Reads a portfolio's weights by date: a column for each asset, or a row for each date, asset and weight. Of
 * `options`, only those on spelling apply, and only if the file cannot be read without them.
 * @throws InputError if several rows have no dates, a cell is not a number or says "n/a", or the numbers are amounts of money.
 * @example
 * ```ts
 * import { readWeights } from "@tailfolio/data";
 *
 * const { dates, weights } = await readWeights({ name: "mix.csv", content: "date,SPY,AGG\n2024-01-31,60%,40%\n" });
 * console.log(dates, weights.data);
 * ```
 */
export async function readWeights(
  source: Source,
  options: ReadOptions = {},
  extensions: ReadExtensions = {},
): Promise<DatedWeights> {
  return readCells(source, options, extensions, (cells, own, note) => {
    const mix = asOneDate(cells);
    const grid = mix ?? cells;
    const layout = { ...layoutOf(grid), ...own };
    refuseUnknownWeights(grid, layout, mix ? undefined : "row");
    const all = readTable(grid, "ASSET1", layout, note).panel;
    if (!all.dated)
      throw new InputError("The weights have no dates. Add a column of dates, or give them as A=0.6,B=0.4.", {
        code: "no-dates",
      });
    for (const flaw of all.flaws) refuseInput(flaw.message, aboutFlaw(flaw));
    const { assets, days, values, percent } = keepDays(all, (t) => !row(all.values, t).every(Number.isNaN));
    const weights = matrix(
      values.rows,
      values.columns,
      values.data.map((value, k) => (value || 0) / (percent.has(assets[k % assets.length]) ? 100 : 1)),
    );
    const gross = days.map((_, t) => row(weights, t).reduce((total, weight) => total + Math.abs(weight), 0));
    const usual = sampleQuantile(gross.some(Boolean) ? gross.filter(Boolean) : gross, 0.5);
    if (usual > PER_CENT.to || (usual > PER_CENT.from && percent.size > 0))
      throw new InputError(
        `The weights of a date add up to ${Number(usual.toPrecision(4))}. Give shares of the portfolio, all as 0.6 or all as 60%, not amounts of money.`,
        { code: "bad-value" },
      );
    if (usual > PER_CENT.from) {
      note(
        `The weights of a date add up to about ${Math.round(usual)}, so they were read in per cent.`,
        info("contents"),
      );
      weights.data.forEach((weight, k) => (weights.data[k] = weight / 100));
    }
    return { assets, dates: mix ? [] : days.map(isoDate), weights };
  });
}

/** An empty cell is a weight of zero, and so is an accountant's dash. "n/a" or a formula that failed is not. */
function refuseUnknownWeights(grid: Grid, { column, missing = [] }: ReadOptions, place?: "row"): void {
  const isUnknown = (text: string): boolean =>
    !missing.includes(text) && (/^-(99\.99|999)$/.test(text) || (isMissing(text) && !/^[-–—]*$/.test(text)));
  let header: string[] = [];
  for (let at = 0; at < grid.rows; at++) {
    const cells = rowTexts(grid, at);
    if (!cells.some((text) => looksLikeDate(text) || looksLikeNumber(text))) {
      // A row of names may hold the ticker NA.
      if (cells.some(Boolean) && !cells.slice(1).every(isMissing)) header = cells;
      if (cells === header) continue;
    }
    const holdsWeights = (j: number): boolean => (column ? header[j] === column : !tickerRank(header[j] ?? ""));
    const j = cells.findIndex((text, k) => k > 0 && isUnknown(text) && holdsWeights(k));
    if (j < 0) continue;
    throw new InputError(
      `${place ? `Row ${at + 1}` : "It"} has ${quoted(cells[j])} in place of a weight. Correct it, or empty the cell for 0.`,
      { code: "bad-value" },
    );
  }
}

/** A fixed mix, as a row for each asset or one row under the names, with a date that stands for any. */
function asOneDate(grid: Grid): Grid | undefined {
  const rows = Array.from({ length: grid.rows }, (_, at) => rowTexts(grid, at)).filter(
    (cells) => cells.filter(Boolean).length > 1,
  );
  const isDate = (text: string): boolean =>
    looksLikeDate(text) || (text.length >= 5 && !/[.,]/.test(text) && looksLikeNumericDate(text));
  if (rows.length === 0 || rows.some((cells) => cells.some(isDate))) return undefined;
  const hasHeader = !rows[0].slice(1).some(looksLikeNumber) && !(rows[0].length === 2 && isMissing(rows[0][1]));
  const isPairs = rows[0].length === 2 && !(hasHeader && rows.length === 2 && looksLikeNumber(rows[1][0]));
  const [names, ...body] = isPairs ? [["ticker", "weight"], ...rows.slice(Number(hasHeader))] : rows;
  const entries = body.filter(([name]) => !/^(total|sum)$/i.test(name));
  return gridOfRows([["date", ...names], ...entries.map((cells) => ["2000-01-03", ...cells])]);
}

function layoutOf(grid: Grid): ReadOptions {
  for (let at = 0; at < Math.min(grid.rows, SEARCHED_ROWS); at++) {
    const names = rowTexts(grid, at);
    const column = names.find((name) =>
      /^((target|portfolio)?(weights?|allocation)(pct)?|target|gewicht(ung)?|poids|peso)$/.test(normalName(name)),
    );
    if (column === undefined && !names.some((name) => tickerRank(name) === 2 && names.length === 3)) continue;
    if (names.some(tickerRank)) return { layout: "long", column };
  }
  return { layout: "wide" };
}
