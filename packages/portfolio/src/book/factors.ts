// The risk factors of a book: the data's assets, and the series that its positions add to them.
import { filled, matrix } from "@tailfolio/core-linalg";
import type { Vector } from "@tailfolio/core-plugin";
import type { LoadedReturns } from "@tailfolio/data";
import { rateHistory } from "./money.js";

export class Factors {
  readonly levels = new Map<string, number>();
  readonly #assets: ReadonlySet<string>;
  /** Each gives its simple returns in the periods of a table, with NaN where it has none. */
  readonly #added = new Map<string, (table: LoadedReturns) => Vector>();

  constructor(private readonly data: LoadedReturns) {
    this.#assets = new Set(data.returns.assets);
  }

  /** Adds a series, under a name that no asset has. */
  add(wanted: string, level: number, returns: (table: LoadedReturns) => Vector): string {
    const name = this.#assets.has(wanted) ? `${wanted} (factor)` : wanted;
    this.#added.set(name, returns);
    this.levels.set(name, level);
    return name;
  }

  /** The factor that is a currency's worth in money, if the data has its rates. */
  exchangeRate(code: string): string | undefined {
    const history = rateHistory(this.data, code);
    const returns = (table: LoadedReturns): Vector =>
      rateHistory(table, code)?.growth.map((growth) => growth - 1) ?? filled(table.returns.dates.length, NaN);
    return history && this.add(code, history.last, returns);
  }

  /** The data with a column for each added series that is among `used`. */
  addedTo(table: LoadedReturns, used: ReadonlySet<string>): LoadedReturns {
    const added = [...this.#added]
      .filter(([name]) => used.has(name))
      .map(([name, read]) => [name, read(table)] as const);
    if (added.length === 0) return table;
    const { returns, lastPrices } = table;
    const { rows, columns, data } = returns.values;
    const values = matrix(rows, columns + added.length);
    for (let t = 0; t < rows; t++) {
      values.data.set(data.subarray(t * columns, (t + 1) * columns), t * values.columns);
      added.forEach(
        ([, series], k) =>
          (values.data[t * values.columns + columns + k] = returns.kind === "log" ? Math.log1p(series[t]) : series[t]),
      );
    }
    const names = added.map(([name]) => name);
    return {
      ...table,
      returns: { ...returns, assets: [...returns.assets, ...names], values },
      lastPrices:
        lastPrices && Float64Array.from([...lastPrices, ...names.map((name) => this.levels.get(name) as number)]),
      quoteRatios: undefined,
    };
  }
}
