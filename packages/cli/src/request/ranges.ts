import { InputError, type Returns, finding, findingsIn, messageOf, said } from "@tailfolio/core-plugin";
import { loadSideData } from "@tailfolio/data/node";
import { type Loader, SOURCE, listed, pick } from "@tailfolio/portfolio/request";
import { rangeVariances } from "@tailfolio/volatility";

const NOTE = "The realised measure is Parkinson's, from the high and the low of each row's last day.";

/** Adds the side data `realised`, made from the highs and lows of the files that the data was read from. */
export const loadRanges: Loader = async (uses, loading) => {
  if (!uses.at(-1)) return {};
  const { readOptions: options, extensions, request } = loading;
  const [table, files] = [await loading.table(), listed(pick(SOURCE, request).files)];
  const { returns } = table;
  const { rows, columns } = returns.values;
  if (returns.side?.realised)
    throw new InputError("The side data realised is given twice. Give a file of it, or the ranges.");
  const [data, found] = [new Float64Array(rows * columns), new Set<string>()];
  for (const file of files) {
    const levels = async (column: string): Promise<Returns> => {
      try {
        const fileOptions = listed(options.fileOptions as string[]).filter((entry) => !entry.includes(":column="));
        const asked = { ...options, fileOptions, assets: undefined, column, values: "levels" } as const;
        return (await loadSideData(file, returns, asked, extensions)).series;
      } catch (error) {
        throw new InputError(
          `A realised measure needs columns named High and Low, or a file of variances. ${messageOf(error)}`,
          { values: { sideLevels: "realised=FILE" }, cause: error },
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
  loading.replaceTable({
    ...table,
    returns: { ...returns, side: { ...returns.side, realised } },
    ...said([...findingsIn(table), finding(NOTE, { code: "side-data", level: "info" })]),
  });
  return {};
};
