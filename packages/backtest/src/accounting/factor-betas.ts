// The assets' exposures to given factors, measured after the fact. They explain returns, and enter no decision.
import { type Matrix, leastSquares, matrix } from "@tailfolio/core-linalg";
import type { Returns } from "@tailfolio/core-plugin";

const FEWEST_ROWS = 60;

export class FactorBetas {
  readonly names: readonly string[];
  readonly #columns: readonly number[];
  /** A year, or 60 periods if that is more. */
  readonly #length: number;
  readonly #betas: (Matrix | undefined)[][] = [];

  constructor(
    private readonly returns: Returns,
    private readonly factors: Returns,
  ) {
    // Ken French's files have the risk-free rate beside the factors.
    this.#columns = factors.assets.flatMap((name, k) => (/^rf$/i.test(name) ? [] : k));
    this.names = this.#columns.map((k) => factors.assets[k]);
    this.#length = Math.max(FEWEST_ROWS, Math.round(returns.periodsPerYear));
  }

  /** Adds to `gains` what each factor earned in row `t` on this much money in an asset. */
  addGains(t: number, asset: number, money: number, gains: Float64Array): void {
    const stretch = Math.floor(t / this.#length);
    const { data } = ((this.#betas[stretch] ??= [])[asset] ??= this.#regress(stretch, asset));
    for (let k = 0; k < gains.length; k++)
      gains[k] += money * data[k] * (simpleReturn(this.factors, t, this.#columns[k]) || 0);
  }

  /** Over the stretch, or the data's last rows if it is cut short. Too few rows leave the asset's return its own. */
  #regress(stretch: number, asset: number): Matrix {
    const end = Math.min((stretch + 1) * this.#length, this.returns.dates.length);
    const [rows, outcomes]: number[][] = [[], []];
    for (let t = Math.max(0, end - this.#length); t < end; t++) {
      const [own, factors] = [
        simpleReturn(this.returns, t, asset),
        this.#columns.map((k) => simpleReturn(this.factors, t, k)),
      ];
      if (Number.isNaN(own) || factors.some(Number.isNaN)) continue;
      rows.push(...factors, 1);
      outcomes.push(own);
    }
    const [count, width] = [outcomes.length, this.names.length + 1];
    const solved =
      count >= 2 * width &&
      leastSquares(matrix(count, width, Float64Array.from(rows)), matrix(count, 1, Float64Array.from(outcomes)));
    return solved || matrix(width, 1);
  }
}

export function simpleReturn({ values, kind }: Returns, t: number, column: number): number {
  const value = values.data[t * values.columns + column];
  return kind === "log" ? Math.expm1(value) : value;
}
