import { csvFiles } from "./csv.js";
import { renderPage } from "./html/page.js";
import { jsonChunks } from "./json/write.js";
import type { AnyResult } from "./results.js";

export const RESULT_FILE = "result.json";
export const PAGE_FILE = "report.html";
export const WORKBOOK_FILE = "report.xlsx";

/** The CSV files that a command's report has whatever its options, and all of those of a backtest, which is slow. */
const USUAL_TABLES: Readonly<Record<AnyResult["command"], readonly string[]>> = {
  backtest: ["metrics", "returns", "weights", "forecasts", "attribution", "signal"],
  fit: ["parameters", "volatility"],
  risk: ["weights", "forecasts"],
  optimize: ["weights", "forecasts"],
  "test-var": ["record"],
};

export function usualFiles(command: AnyResult["command"]): string[] {
  return [RESULT_FILE, PAGE_FILE, ...USUAL_TABLES[command].map((name) => `${name}.csv`)];
}

/** Gives a file's text in chunks, afresh at each call. */
export type Chunks = () => Iterable<string>;

export async function reportChunks(result: AnyResult): Promise<Map<string, Chunks>> {
  const page = await renderPage(result);
  return new Map([[RESULT_FILE, () => jsonChunks(result)], ...csvFiles(result), [PAGE_FILE, () => [page]]]);
}

/**
 * The text of each file of a report, by name: the JSON, the CSV files and the page. For a result whose JSON would
 * pass 500 MB, which no string holds, use `writeReport` or `jsonChunks`.
 */
export async function reportFiles(result: AnyResult): Promise<Map<string, string>> {
  return new Map([...(await reportChunks(result))].map(([name, chunks]) => [name, [...chunks()].join("")]));
}
