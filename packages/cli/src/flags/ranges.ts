import { InputError, type Returns, messageOf } from "@tailfolio/core-plugin";
import type { LoadedReturns, ReadExtensions, ReadOptions } from "@tailfolio/data";
import { loadSideData } from "@tailfolio/data/node";
import { rangeVariances } from "@tailfolio/volatility";

/** The table with the side data `realised`, made from the highs and lows of the files that it was read from. */
export async function withRanges<Table extends Pick<LoadedReturns, "returns" | "notes">>(
  table: Table,
  files: readonly string[],
  options: ReadOptions,
  extensions: ReadExtensions,
): Promise<Table> {
  const { returns } = table;
  const { rows, columns } = returns.values;
  if (returns.side?.realised)
    throw new InputError("The side data realised is given twice. Give a file of it, or the ranges.");
  const [data, found] = [new Float64Array(rows * columns), new Set<string>()];
  for (const file of files) {
    const levels = async (column: string): Promise<Returns> => {
      try {
        const asked = { ...options, assets: undefined, column, values: "levels" } as const;
        return (await loadSideData(file, returns, asked, extensions)).series;
      } catch (error) {
        throw new InputError(
          `A realised measure needs columns named High and Low, or a file of variances as --side-levels realised=FILE. ${messageOf(error)}`,
          { cause: error },
        );
      }
    };
    const { assets, values } = rangeVariances(await levels("High"), await levels("Low"));
    assets.forEach((asset, from) => {
      const to = returns.assets.indexOf(asset);
      found.add(asset);
      for (let t = 0; to >= 0 && t < rows; t++) data[t * columns + to] = values.data[t * assets.length + from];
    });
  }
  const missing = returns.assets.find((asset) => !found.has(asset));
  if (missing !== undefined) throw new InputError(`${missing} has no high and low, so it has no range. Leave it out.`);
  const { assets, dates, kind, periodsPerYear } = returns;
  const realised = { assets, dates, kind, periodsPerYear, values: { rows, columns, data } };
  return {
    ...table,
    returns: { ...returns, side: { ...returns.side, realised } },
    notes: [...table.notes, "The realised measure is Parkinson's, from the high and the low of each row's last day."],
  };
}
