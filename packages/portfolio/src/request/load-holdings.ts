import { readHoldings } from "@tailfolio/data";
import type { Files, Loader } from "./files.js";
import { isDocument, told } from "./loaders.js";
import { merged } from "./merge.js";
import type { Table } from "./option.js";

/** Numbers by name in YAML may stand in a file of any name. */
async function documentIn(path: string, files: Files): Promise<Table | undefined> {
  if (isDocument(path)) return files.document(path, "file of holdings");
  try {
    const document = await files.document(path, "file");
    return Object.values(document).every((value) => typeof value === "number") ? document : undefined;
  } catch {
    return undefined;
  }
}

/** Files are accounts, so their cash adds up; an amount that was given apart wins over it. */
export const loadHoldings: Loader = async (uses: readonly (Table | string)[], loading) => {
  const { files, readOptions, extensions, request, note } = loading;
  const { returns, currency } = await loading.table();
  const { assets } = returns;
  const parts: Table[] = [];
  const amounts: number[] = [];
  for (const use of new Set(uses)) {
    const document = typeof use === "string" ? await documentIn(use, files) : use;
    if (!document) {
      const options = { assets, currency, decimal: readOptions.decimal };
      const { shares, cash } = told(
        await readHoldings(await files.source(use as string), options, extensions),
        loading,
      );
      parts.push(shares);
      if (cash !== undefined) amounts.push(cash);
      continue;
    }
    const entries = Object.entries(document);
    const isCash = ([name, amount]: [string, unknown]): boolean =>
      /^cash$/i.test(name) && !assets.includes(name) && typeof amount === "number";
    parts.push(Object.fromEntries(entries.filter((entry) => !isCash(entry))));
    amounts.push(...entries.filter(isCash).map(([, amount]) => amount as number));
  }
  const cash = amounts.length === 0 ? undefined : amounts.reduce((a, b) => a + b);
  return { holdings: merged(parts, "holdings", note), cash: merged([cash, request.cash], "cash", note) };
};
