import { csvFiles } from "./csv.js";
import { renderPage } from "./html/page.js";
import type { Result } from "./results.js";

export const RESULT_FILE = "result.json";
export const PAGE_FILE = "report.html";

/** The CSV files that a command's report has whatever its options, and all of those of a backtest, which is slow. */
const USUAL_TABLES: Readonly<Record<Result["command"], readonly string[]>> = {
  backtest: ["metrics", "returns", "weights", "forecasts"],
  fit: ["parameters", "volatility"],
  risk: ["weights", "forecasts"],
  optimize: ["weights", "forecasts"],
};

export function usualFiles(command: Result["command"]): string[] {
  return [RESULT_FILE, PAGE_FILE, ...USUAL_TABLES[command].map((name) => `${name}.csv`)];
}

/** The text of each file of a report, by name: the JSON, the CSV files and the page. */
export async function reportFiles(result: Result): Promise<Map<string, string>> {
  return new Map([
    [RESULT_FILE, `${JSON.stringify(result)}\n`],
    ...csvFiles(result),
    [PAGE_FILE, await renderPage(result)],
  ]);
}
