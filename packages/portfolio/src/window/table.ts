// From whatever the caller has to one table of returns.
import { rowRange, selectColumns } from "@tailfolio/core-linalg";
import {
  type Finding,
  InputError,
  type Returns,
  convertReturns,
  findingsIn,
  said,
  selectAssets,
  sliceReturns,
  suggest,
} from "@tailfolio/core-plugin";
import {
  type BaseCurrency,
  type LoadedReturns,
  type ReadOptions,
  type TableData,
  readOptionsSchema,
  returnsFromTable,
  sideDataFromTable,
} from "@tailfolio/data";
import type { CallOptions, Data } from "../options.js";
import { type Options, pick } from "../request/option.js";
import type { COSTS, SIDE } from "../request/parts.js";
import { rowsBetween } from "./dates.js";

const isReturns = (data: unknown): data is Returns => ArrayBuffer.isView((data as Returns | undefined)?.values?.data);
const isLoaded = (data: unknown): data is LoadedReturns => isReturns((data as LoadedReturns | undefined)?.returns);

const isRead = (data: Data): data is Returns | LoadedReturns => isReturns(data) || isLoaded(data);

export type TableOptions = CallOptions & Options<typeof SIDE> & Pick<Options<typeof COSTS>, "volumes">;

/** The options with no side data, to read something else by them. */
export const withoutSide = (options: TableOptions): TableOptions =>
  pick(readOptionsSchema.shape, options) as ReadOptions;

/**
 * All of the data within the selection, with its side data.
 * @param earlier What was found before the data was read.
 */
export function tableOf(data: Data, options: TableOptions, earlier: readonly Finding[] = []): LoadedReturns {
  const own = read(data, withoutSide(options));
  const table = { ...own, ...said([...earlier, ...findingsIn(own)]) };
  const { factors, volumes } = options;
  const named = {
    side: { ...options.side, ...(factors && { factors }) },
    sideLevels: { ...options.sideLevels, ...(volumes && { volumes }) },
  };
  const asked = (["side", "sideLevels"] as const).flatMap((key) =>
    Object.entries(named[key]).map(([name, given]) => {
      const values = key === "side" ? "returns" : "levels";
      return { name, ...sideDataFromTable(isLoaded(given) ? given.returns : given, table.returns, { values }) };
    }),
  );
  if (asked.length === 0) return table;
  const side = { ...table.returns.side, ...Object.fromEntries(asked.map(({ name, series }) => [name, series])) };
  const findings = asked.flatMap(({ name, ...read }) =>
    findingsIn(read).map((each) => ({ ...each, message: `${name}: ${each.message}` })),
  );
  return { ...table, ...said([...findingsIn(table), ...findings]), returns: { ...table.returns, side } };
}

function read(data: Data, options: ReadOptions): LoadedReturns {
  if (isRead(data)) return select(isLoaded(data) ? data : { returns: data, notes: [] }, options);
  if (typeof data === "string")
    throw new InputError(
      "The data is text. Read a file with loadReturns of @tailfolio/data/node, and pass the result.",
    );
  const { assets, ...others } = options;
  const rows = assets && bareRows(data);
  if (!rows) return returnsFromTable(data, options);
  if (rows[0].length !== assets.length) {
    throw new InputError(
      `The rows have ${rows[0].length} columns and no header, but assets has ${assets.length} names. Give a name for each column.`,
    );
  }
  return returnsFromTable([assets, ...rows], { dateColumn: "none", headerRow: 1, layout: "wide", ...others });
}

/** The rows of a table that is nothing but numbers. */
function bareRows(data: TableData): ArrayLike<number>[] | undefined {
  if (typeof (data as ArrayLike<unknown>)?.length !== "number") return undefined;
  const rows = Array.from(data as ArrayLike<unknown>, (row) => (typeof row === "number" ? [row] : row));
  const isBare = (row: unknown): boolean =>
    ArrayBuffer.isView(row) || (Array.isArray(row) && row.every((cell) => typeof cell === "number" || cell == null));
  return isBare(rows[0]) ? (rows as ArrayLike<number>[]) : undefined;
}

function select(table: LoadedReturns, options: ReadOptions): LoadedReturns {
  const { assets, from, to, returns: kind, periodsPerYear, ...others } = options;
  const [idle] = Object.keys(others);
  if (idle !== undefined)
    throw new InputError(
      `The data has been read already, so an option for reading it would have no effect. Give that to the reader.`,
      { options: [idle] },
    );
  const all = table.returns;
  checkShape(all);
  const columns = (assets ?? all.assets).map((asset, j) => {
    const column = assets ? all.assets.indexOf(asset) : j;
    if (column < 0) throw new InputError(`There is no asset ${asset} in the data. ${suggest(asset, all.assets)}`);
    return column;
  });
  const [start, end] = rowsBetween(all.dates, from, to);
  if (start >= end)
    throw new InputError(`The data runs from ${all.dates[0]} to ${all.dates.at(-1)}. Choose dates within that.`, {
      options: ["from", "to"],
    });
  const chosen = selectAssets(sliceReturns(all, start, end), columns);
  const returns = { ...convertReturns(chosen, kind ?? all.kind), periodsPerYear: periodsPerYear ?? all.periodsPerYear };
  const prices = table.lastPrices;
  // The returns lead back to an adjusted price, and the ratios from that to the one that was quoted then.
  const ratioAt = (row: number, j: number): number => table.quoteRatios?.data[row * all.assets.length + j] ?? 1;
  const growth = (j: number): number =>
    growthAfter(all, j, end) * (ratioAt(all.dates.length - 1, j) / ratioAt(end - 1, j));
  const lastPrices = prices && Float64Array.from(columns, (j) => prices[j] / growth(j));
  const quoteRatios = table.quoteRatios && selectColumns(rowRange(table.quoteRatios, start, end), columns);
  return {
    ...table,
    returns,
    lastPrices,
    quoteRatios,
    ...(table.currency && { currency: ratesOn(table.currency, all.dates[end - 1]) }),
  };
}

function ratesOn(currency: BaseCurrency, date: string): BaseCurrency {
  const { code, history } = currency;
  const row = history ? history.dates.indexOf(date) + 1 : 0;
  if (!history || row === 0 || row === history.dates.length) return currency;
  const rates = Object.entries(history.rates).flatMap(([other, past]) => (past[row] > 0 ? [[other, past[row]]] : []));
  return { ...currency, rates: { [code]: 1, ...Object.fromEntries(rates) } };
}

/** What 1 has become from the row `end` on. */
export function growthAfter({ values: { rows, columns, data }, kind }: Returns, column: number, end: number): number {
  let growth = 1;
  for (let t = end; t < rows; t++) {
    const value = data[t * columns + column];
    if (!Number.isNaN(value)) growth *= kind === "log" ? Math.exp(value) : 1 + value;
  }
  return growth;
}

function checkShape({ assets, dates, values, kind, periodsPerYear }: Returns): void {
  if (values.rows !== dates?.length || values.columns !== assets?.length || !(periodsPerYear > 0) || !kind) {
    throw new InputError(
      "Returns need assets, dates, kind, periodsPerYear and a matrix of dates by assets. A plain table needs none of these.",
    );
  }
  const twin = new Set(assets).size < assets.length ? assets.find((asset, j) => assets.indexOf(asset) < j) : undefined;
  if (twin !== undefined) throw new InputError(`Two assets are called ${twin}. Rename one.`);
  const wild = values.data.findIndex((value) => kind === "simple" && value < -1);
  if (wild >= 0) {
    throw new InputError(
      `The return of ${assets[wild % assets.length]} on ${dates[Math.floor(wild / assets.length)]} is ${values.data[wild]}, which no price gives. Returns are decimals: 0.01 is 1%.`,
    );
  }
}
