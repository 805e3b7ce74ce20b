import { type Finding, type Note, finding } from "@tailfolio/core-plugin";
import { type Source, baseName, withFileName } from "../dataset.js";
import { optionsOfFile } from "../file-options.js";
import { decodeUnicode } from "../formats/encoding.js";
import { type ReadExtensions, openGrid } from "../formats/open.js";
import { type ReadOptions, checkOptionNames } from "../options.js";
import type { Book } from "./book.js";
import { checkNamedColumns } from "./columns.js";
import { BOOK_FORMAT, asBook, isBook } from "./document.js";
import { type StatementOptions, readStatement } from "./statement.js";
import { typedGrid } from "./typed.js";

export interface BookOptions
  extends StatementOptions, Pick<ReadOptions, "sheet" | "delimiter" | "encoding" | "fileOptions"> {}

export const BOOK_KEYS: readonly string[] = [
  "sheet",
  "decimal",
  "delimiter",
  "encoding",
  "assets",
  "columns",
  "fileOptions",
];
/** Nobody types more, and a book in JSON of 100,000 positions is smaller. */
const MOST_TEXT = 5e7;

/**
 * Reads an account: a broker's statement as it is exported, typed lines such as `AAPL 1,200`, or a book in JSON. Each
 * row keeps its account, currency and stated value. Give the result, or a list of them, to `risk` as `holdings`.
 * @throws InputError if no table of positions is found. A row that cannot be used is refused when the book is valued.
 * @example
 * ```ts
 * import { readBook } from "@tailfolio/data";
 *
 * const content = "Account,Symbol,Quantity,Currency\nPension,SAP,40,EUR\nPension,USD,9000,USD\n";
 * const { positions } = await readBook({ name: "positions.csv", content });
 * console.log(positions[1].type, positions[1].currency, positions[1].labels?.account); // cash USD Pension
 * ```
 */
export async function readBook(
  source: Source,
  given: BookOptions = {},
  extensions: ReadExtensions = {},
): Promise<Book> {
  checkOptionNames("reading holdings", given, BOOK_KEYS);
  const options = { ...given, ...optionsOfFile(source.name, given) };
  checkNamedColumns(options.columns ?? {});
  const file = baseName(source.name);
  const name = file.replace(/\.\w+$/, "");
  const findings: Finding[] = [];
  const note: Note = (message, about) =>
    void findings.push(finding(`${file}: ${message}`, about ?? { code: "holdings-read", level: "info" }));
  try {
    const text = textOf(source);
    const document = documentIn(text);
    if (document) return asBook(document, name);
    const typed = options.delimiter === undefined ? typedGrid(text) : undefined;
    const grid = typed ?? (await openGrid(source.name, source.content, options, extensions, note));
    return { format: BOOK_FORMAT, name, ...readStatement(grid, options, note), findings };
  } catch (error) {
    throw withFileName(file, error);
  }
}

/** Empty for what is not Unicode text, which the readers then see to. */
function textOf({ content }: Source): string {
  if (content.length > MOST_TEXT) return "";
  try {
    const text = typeof content === "string" ? content.replace(/^\uFEFF/, "") : decodeUnicode(content);
    return /[\0\uFFFD]/.test(text) ? "" : text;
  } catch {
    return "";
  }
}

/** Other JSON, such as the records of a broker's interface, is read as a table. */
function documentIn(text: string): object | undefined {
  if (!/^\s*\{/.test(text)) return undefined;
  try {
    const parsed = JSON.parse(text) as Record<string, unknown>;
    const isOurs =
      isBook(parsed) &&
      ("format" in parsed || parsed.positions.every((row) => "name" in row && "quantity" in row && !("symbol" in row)));
    return isOurs || Object.values(parsed).every((value) => typeof value === "number") ? parsed : undefined;
  } catch {
    return undefined;
  }
}
