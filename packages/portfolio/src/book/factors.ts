// The risk factors of a book: the data's assets, and the series that its positions add to them.
import { filled, matrix } from "@tailfolio/core-linalg";
import type { Vector } from "@tailfolio/core-plugin";
import type { LoadedReturns } from "@tailfolio/data";
import { rateHistory } from "./rate-history.js";

/** Interest rates change by differences, and the others in proportion. */
export type FactorKind = "price" | "currency" | "volatility" | "rate";

/**
 * A rate's column is the return of exp(-20 × rate). Estimators then take it for a long bond, of a share's size and with its
 * losses on the left, and compounding it over a horizon adds up the rate's changes exactly.
 */
const RATE_SCALE = 20;
export const rateReturn = (change: number): number => Math.expm1(-RATE_SCALE * change);

/** A law with wide tails can draw a return below -100%, which no level has. */
export function levelAfter(kind: FactorKind, level: number, move: number): number {
  if (kind === "rate") return level - Math.log1p(Math.max(move, -0.99)) / RATE_SCALE;
  return level * Math.max(1 + move, kind === "price" ? 0 : 0.01);
}

export class Factors {
  readonly #kinds = new Map<string, FactorKind>();
  readonly levels = new Map<string, number>();
  readonly #assets: ReadonlySet<string>;
  /** Each gives its simple returns in the periods of a table, with NaN where it has none. */
  readonly #added = new Map<string, (table: LoadedReturns) => Vector>();

  constructor(private readonly data: LoadedReturns) {
    this.#assets = new Set(data.returns.assets);
  }

  /** Adds a series, under a name that no asset has. */
  add(wanted: string, kind: FactorKind, level: number, returns: (table: LoadedReturns) => Vector): string {
    const name = this.#assets.has(wanted) ? `${wanted} (factor)` : wanted;
    this.#added.set(name, returns);
    this.#kinds.set(name, kind);
    this.levels.set(name, level);
    return name;
  }

  kindOf(name: string): FactorKind {
    return this.#kinds.get(name) ?? "price";
  }

  /** Whether its level is an amount of money. */
  isPrice(name: string): boolean {
    return this.kindOf(name) === "price" || this.kindOf(name) === "currency";
  }

  /** The factor that is a currency's worth in money, if the data has its rates. */
  exchangeRate(code: string): string | undefined {
    const history = rateHistory(this.data, code);
    const returns = (table: LoadedReturns): Vector =>
      rateHistory(table, code)?.growth.map((growth) => growth - 1) ?? filled(table.returns.dates.length, NaN);
    return history && this.add(code, "currency", history.last, returns);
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
