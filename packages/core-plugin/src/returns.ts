import { type Matrix, copyMatrix, matrix, rowRange, selectColumns } from "@tailfolio/core-linalg";
import { InputError } from "./errors.js";

export type ReturnKind = "simple" | "log";

/** A table of decimal returns, oldest first. Plain data; nobody may write to it. */
export interface Returns {
  readonly assets: readonly string[];
  /** The ISO date on which each period ends; "1", "2", ... for data without dates. */
  readonly dates: readonly string[];
  /** Periods by assets. NaN marks a period in which an asset has no return; estimators are never given one. */
  readonly values: Matrix;
  readonly kind: ReturnKind;
  readonly periodsPerYear: number;
  /** Other series with the same rows, by name, such as factors or a benchmark. They are cut along with the returns. */
  readonly side?: Readonly<Record<string, Returns>>;
}

function mapSide({ side }: Returns, change: (series: Returns, name: string) => Returns): Pick<Returns, "side"> {
  if (!side) return {};
  return { side: Object.fromEntries(Object.entries(side).map(([name, series]) => [name, change(series, name)])) };
}

/** Periods `start` up to, but not including, `end`, without copying the values. */
export function sliceReturns(returns: Returns, start: number, end: number = returns.values.rows): Returns {
  return {
    ...returns,
    dates: returns.dates.slice(start, end),
    values: rowRange(returns.values, start, end),
    ...mapSide(returns, (series) => sliceReturns(series, start, end)),
  };
}

/** The table in memory of its own, from which no row outside it can be reached. */
export function copyReturns(returns: Returns): Returns {
  return { ...returns, values: copyMatrix(returns.values), ...mapSide(returns, copyReturns) };
}

export function selectAssets(returns: Returns, columns: readonly number[]): Returns {
  if (columns.length === returns.assets.length && columns.every((column, j) => column === j)) return returns;
  return { ...returns, assets: columns.map((j) => returns.assets[j]), values: selectColumns(returns.values, columns) };
}

export function appendReturns(earlier: Returns, later: Returns): Returns {
  const [first, second] = [earlier.values, later.values];
  const rows = first.rows + second.rows;
  // Adjacent slices of one table, as in a backtest, join without a copy.
  const adjacent =
    first.data.buffer === second.data.buffer &&
    first.data.byteOffset + first.data.byteLength === second.data.byteOffset;
  const values = matrix(
    rows,
    first.columns,
    adjacent ? new Float64Array(first.data.buffer, first.data.byteOffset, rows * first.columns) : undefined,
  );
  if (!adjacent) {
    values.data.set(first.data);
    values.data.set(second.data, first.data.length);
  }
  const side = mapSide(earlier, (series, name) => {
    if (later.side && Object.hasOwn(later.side, name)) return appendReturns(series, later.side[name]);
    throw new InputError(`The new rows lack the side data "${name}". Give it for them too.`, {
      code: "side-data",
      options: ["side"],
    });
  });
  return { ...earlier, dates: earlier.dates.concat(later.dates), values, ...side };
}

export function convertReturns(returns: Returns, kind: ReturnKind): Returns {
  if (returns.kind === kind) return returns;
  const { rows, columns, data } = returns.values;
  return { ...returns, kind, values: matrix(rows, columns, data.map(kind === "log" ? Math.log1p : Math.expm1)) };
}

/** The rate over `periods` that compounds to `annualRate` in a year. */
export function periodicRate(annualRate: number, periodsPerYear: number, periods = 1): number {
  return Math.expm1((Math.log1p(annualRate) * periods) / periodsPerYear);
}
