import { InputError, type Labels } from "@tailfolio/core-plugin";
import { readCells } from "./companion.js";
import type { Source } from "./dataset.js";
import type { ReadExtensions } from "./formats/open.js";
import { type Remarks, info, listOf, quoted } from "./notes.js";
import type { ReadOptions } from "./options.js";
import { readRecords } from "./table/records.js";

export interface LoadedLabels extends Remarks {
  readonly labels: Labels;
}

/** "NA" and "None" may be groups, as North America is. */
const NO_LABEL = /^(|-+|n\/a|nan|null|#.+)$/i;

/**
 * Reads a table with a column of names and any others, such as Sector, each of which is a label.
 * @param assets Tells the column of names. A name is spelled as it is here, as BRK-B for BRK.B; other rows are kept too.
 * @throws InputError if no column names an asset, the columns have no names, or a name has two values of one label.
 * @example
 * ```ts
 * import { readLabels } from "@tailfolio/data";
 *
 * const { labels } = await readLabels({ name: "sectors.csv", content: "Symbol,Sector\nXOM,Energy\n" }, ["XOM"]);
 * console.log(labels.Sector.XOM);
 * ```
 */
export function readLabels(
  source: Source,
  assets: readonly string[],
  options: ReadOptions = {},
  extensions: ReadExtensions = {},
): Promise<LoadedLabels> {
  return readCells(source, options, extensions, (grid, own, note) => {
    const { header, rows, nameColumn } = readRecords(grid, assets, own);
    const columns = header.flatMap((label, j) => (j === nameColumn || label === "" ? [] : [j]));
    if (columns.length === 0) {
      throw new InputError("It has no labels. Give it a header, as in Symbol,Sector, and a column for each label.", {
        code: "table-not-understood",
      });
    }
    const isAsset = new Set(assets);
    const labels = columns.map((j) => {
      if (header.indexOf(header[j]) < j)
        throw new InputError(`Two columns are named ${quoted(header[j])}. Rename one.`, { code: "bad-row" });
      const groups = new Map<string, string>();
      // "energy" among rows of "Energy" is the same group.
      const spellings = new Map<string, string>();
      for (const { row, name, cells } of rows) {
        if (NO_LABEL.test(cells[j])) continue;
        const group = spellings.get(cells[j].toLowerCase()) ?? cells[j];
        spellings.set(group.toLowerCase(), group);
        if (isAsset.has(name) && (groups.get(name) ?? group) !== group) {
          throw new InputError(
            `${name} has ${quoted(groups.get(name) ?? "")} for ${header[j]} and, in row ${row}, ${quoted(group)}. Keep one row for each name.`,
            { code: "bad-value", assets: [name] },
          );
        }
        groups.set(name, group);
      }
      return [header[j], Object.fromEntries(groups)] as const;
    });
    note(`The labels are ${listOf(labels.map(([label]) => label))}.`, info("table-layout"));
    return { labels: Object.fromEntries(labels) };
  });
}
