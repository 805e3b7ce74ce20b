// What reads the files that stand for an option's value.
import type { AnyStrategy, Weights } from "@tailfolio/backtest";
import { InputError, type Labels, type Returns, findingsIn, said, selectAssets } from "@tailfolio/core-plugin";
import {
  type SideDataOptions,
  companionOptions,
  isBook,
  readColumns,
  readLabels,
  readRiskFree,
  readSideData,
  readWeights,
} from "@tailfolio/data";
import { isCash } from "../options.js";
import type { Loader, Loading } from "./files.js";
import { merged } from "./merge.js";
import { type Table, isTable, listed } from "./option.js";

export const isDocument = (path: string): boolean => /\.(json|ya?ml)$/i.test(path);

/** Passes on what a reader said. */
export function told<Read extends Parameters<typeof findingsIn>[0]>(read: Read, { note }: Loading): Read {
  for (const each of findingsIn(read)) note(each.message, each);
  return read;
}

/** Each use is a table, or a YAML or JSON file of one. */
export const loadTables: Loader = async (uses: readonly (Table | string)[], { files, note }, key) => {
  const tables = uses.map((use) => (typeof use === "string" ? files.document(use, `file of ${key}`) : use));
  return { [key]: merged(await Promise.all(tables), key, note) };
};

async function weightsIn(use: Weights | string, loading: Loading): Promise<Weights> {
  const { files, readOptions, extensions } = loading;
  if (typeof use !== "string") return use;
  if (isDocument(use)) {
    const document = await files.document(use, "file of weights");
    if (!isBook(document)) return document as Weights;
    throw new InputError(
      `${use} is a book, so give it as holdings. A backtest cannot hold its options, futures or bonds, since it would need their past prices.`,
      { code: "no-past-prices", options: ["holdings"] },
    );
  }
  const read = await readWeights(await files.source(use), companionOptions(readOptions), extensions);
  const { assets, dates, weights } = told(read, loading);
  const mixAt = (t: number): Record<string, number> =>
    Object.fromEntries(
      assets.map((asset, j) => [asset, weights.data[t * assets.length + j]]).filter(([, weight]) => weight !== 0),
    );
  return dates.length === 0 ? mixAt(0) : Object.fromEntries(dates.map((date, t) => [date, mixAt(t)]));
}

/** A mix, or mixes by date, which may also stand in a table. */
export const loadWeights: Loader = async (uses: readonly (Weights | string)[], loading, key) => ({
  [key]: merged(await Promise.all(uses.map((use) => weightsIn(use, loading))), key, loading.note),
});

export const loadStrategies: Loader = async (strategies: readonly AnyStrategy[], loading) => ({
  strategies: await Promise.all(
    strategies.map(async (each) =>
      each?.weights ? { ...each, weights: await weightsIn(each.weights, loading) } : each,
    ),
  ),
});

/** Each use is the labels themselves, or a table of them. */
export const loadLabels: Loader = async (uses: readonly (Labels | string)[], loading, key) => {
  const { files, readOptions, extensions } = loading;
  const { assets } = (await loading.table()).returns;
  const read = async (path: string): Promise<Labels> =>
    told(await readLabels(await files.source(path), assets, companionOptions(readOptions), extensions), loading).labels;
  const tables = await Promise.all(uses.map((use) => (typeof use === "string" ? read(use) : use)));
  return { [key]: merged(tables, key, loading.note) };
};

/** A file is read once the rows that need a rate are known. */
export const loadRiskFree: Loader = async (uses: readonly (number | string)[], loading, key) => {
  const { files, readOptions, extensions, note } = loading;
  const given = merged(uses, key, note);
  if (typeof given !== "string") return { riskFree: given };
  return { riskFree: async (rows: Returns) => readRiskFree(await files.source(given), rows, readOptions, extensions) };
};

export function rateOrPath(text: string): number | string {
  if (/^[\d.,]+ ?%$/.test(text)) throw new InputError("Give the risk-free rate as a decimal: 0.02 is 2%.");
  return text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** A file's series on the rows of the data. */
async function seriesIn(path: string, values: SideDataOptions["values"], loading: Loading): Promise<Returns> {
  const { files, readOptions, extensions } = loading;
  const options = { ...companionOptions(readOptions), values };
  const sources = await Promise.all([path, ...listed(options.exchangeRates)].map((each) => files.source(each)));
  return told(await readSideData(sources, (await loading.table()).returns, options, extensions), loading).series;
}

/** Each use is a table of paths by name. */
export function sideLoader(values: SideDataOptions["values"]): Loader {
  return async (uses: readonly Table[], loading, key) => {
    for (const [name, path] of Object.entries(merged(uses, key, loading.note))) {
      if (typeof path !== "string") throw new InputError(`The side data ${name} must be a path.`, { options: [key] });
      const series = await seriesIn(path, values, loading);
      const table = await loading.table();
      loading.replaceTable({
        ...table,
        returns: { ...table.returns, side: { ...table.returns.side, [name]: series } },
      });
    }
    return {};
  };
}

/**
 * A name is a column of the data, among the assets chosen or not, or else a file of weights or of an index.
 * @param sharesRows Whether a column that is not among the assets has a say in which dates the data has.
 */
export function benchmarkLoader(sharesRows: boolean): Loader {
  return async (uses: readonly (Table | string)[], loading, key) => {
    const benchmark = merged(uses, key, loading.note);
    if (isTable(benchmark)) return { benchmark };
    const { assets } = loading.readOptions;
    if (loading.files.exists(benchmark)) {
      if ((await loading.table()).returns.assets.includes(benchmark)) return { benchmark };
      const read = isDocument(benchmark) ? weightsIn(benchmark, loading) : seriesIn(benchmark, "returns", loading);
      return { benchmark: await read };
    }
    if (!assets || assets.includes(benchmark)) return { benchmark };
    const hasColumn = (): Promise<boolean> => loading.read({ assets: [benchmark] }).then(Boolean, () => false);
    if (isCash(benchmark) && !(await hasColumn())) return { benchmark };
    if (!sharesRows) return { benchmark: await loading.read({ assets: [benchmark] }) };
    const both = await loading.read({ assets: [...assets, benchmark] });
    const returns = selectAssets(both.returns, [...assets.keys()]);
    loading.replaceTable({ returns, ...said(findingsIn(both)) });
    return { benchmark: selectAssets(both.returns, [assets.length]) };
  };
}

export const loadRecord: Loader = async (uses: readonly (Table | string)[], loading, key) => {
  const { files, readOptions, extensions, note } = loading;
  const given = merged(uses, key, note);
  if (typeof given !== "string") return { [key]: given };
  return {
    [key]: told(await readColumns(await files.source(given), companionOptions(readOptions), extensions), loading),
  };
};
