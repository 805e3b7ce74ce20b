import { reworded } from "@tailfolio/core-plugin";
import { type Book, type NamedColumns, asBook, readBook } from "@tailfolio/data";
import type { Loader, Loading } from "./files.js";
import { isDocument } from "./loaders.js";
import { merged } from "./merge.js";
import { type Table, listed } from "./option.js";

async function bookIn(path: string, { files, readOptions, extensions, request, table }: Loading): Promise<Book> {
  const { assets } = (await table()).returns;
  const columns = merged(listed(request.holdingsColumns as NamedColumns), "holdingsColumns");
  const asTable = async (): Promise<Book> =>
    readBook(
      await files.source(path),
      { assets, columns, decimal: readOptions.decimal, fileOptions: readOptions.fileOptions },
      extensions,
    );
  // JSON may be a broker's records too, and numbers by name in YAML may stand in a file of any name.
  const isYaml = isDocument(path) && !/\.json$/i.test(path);
  try {
    if (!isYaml) return await asTable();
  } catch (error) {
    const document = await (async () => files.document(path, "file"))().catch(() => undefined);
    const values = Object.values(document ?? { none: "" });
    if (!Array.isArray(document?.positions) && !values.every((value) => typeof value === "number")) throw error;
  }
  const [document, file] = [await files.document(path, "file of holdings"), path.replace(/^.*[\\/]/, "")];
  try {
    return asBook(document, file.replace(/\.\w+$/, ""));
  } catch (error) {
    throw reworded(error, (message) => `${file}: ${message}`);
  }
}

/** Each file becomes a book. The same file twice is one account. */
export const loadHoldings: Loader = async (uses: readonly (Table | string)[], loading, key) => ({
  [key]: await Promise.all([...new Set(uses)].map((use) => (typeof use === "string" ? bookIn(use, loading) : use))),
});
