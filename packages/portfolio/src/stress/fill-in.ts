// What a holding would have returned before it had prices, from its relation to the assets that did.
import { column, dot, fromColumns, leastSquares, matrix } from "@tailfolio/core-linalg";
import { type Returns, type Vector, convertReturns } from "@tailfolio/core-plugin";
import { mean } from "@tailfolio/core-stats";

const MOST_DONORS = 10;
const ROWS_A_DONOR = 15;

type Relation = { readonly donors: readonly number[]; readonly slopes: Vector };

/**
 * Least squares in the window, without the means, on the best correlated of the assets that have a return in the row.
 * It leaves out the holding's own shocks, so it shows the part of a loss that the others explain.
 */
export class FillIn {
  /** Of each of the history's columns that the window has. */
  readonly #deviations = new Map<number, Vector>();
  readonly #rankings = new Map<number, number[]>();
  readonly #relations = new Map<string, Relation | undefined>();
  readonly #most: number;

  /** `history` holds simple returns. */
  constructor(
    private readonly history: Returns,
    window: Returns,
  ) {
    const { values } = convertReturns(window, "simple");
    const columns = new Map(history.assets.map((asset, j) => [asset, j]));
    window.assets.forEach((asset, j) => {
      const series = column(values, j);
      const [centre, at] = [mean(series), columns.get(asset)];
      if (at !== undefined)
        this.#deviations.set(
          at,
          series.map((value) => value - centre),
        );
    });
    this.#most = Math.max(Math.min(MOST_DONORS, Math.floor(values.rows / ROWS_A_DONOR)), 1);
  }

  /** NaN if no other asset has a return in that row either. */
  returnOf(asset: number, row: number): number {
    const { columns, data } = this.history.values;
    const donors: number[] = [];
    for (const j of this.#ranking(asset))
      if (!Number.isNaN(data[row * columns + j]) && donors.push(j) === this.#most) break;
    const key = `${asset}:${donors.join()}`;
    if (!this.#relations.has(key)) this.#relations.set(key, this.#relate(asset, donors));
    const relation = this.#relations.get(key);
    if (!relation) return NaN;
    return Math.max(
      relation.donors.reduce((total, j, k) => total + relation.slopes[k] * data[row * columns + j], 0),
      -1,
    );
  }

  #series(asset: number): Vector {
    return this.#deviations.get(asset) as Vector;
  }

  #ranking(asset: number): number[] {
    let ranking = this.#rankings.get(asset);
    if (ranking) return ranking;
    const own = this.#series(asset);
    const scores = [...this.#deviations].map(([j, other]) => [j, dot(own, other) ** 2 / dot(other, other)]);
    ranking = scores.sort((a, b) => b[1] - a[1]).flatMap(([j]) => (j === asset ? [] : j));
    this.#rankings.set(asset, ranking);
    return ranking;
  }

  /** Twins among the donors leave no one answer, so the least correlated go until there is one. */
  #relate(asset: number, donors: readonly number[]): Relation | undefined {
    if (donors.length === 0) return undefined;
    const own = this.#series(asset);
    const slopes = leastSquares(fromColumns(donors.map((j) => this.#series(j))), matrix(own.length, 1, own));
    return slopes ? { donors, slopes: slopes.data } : this.#relate(asset, donors.slice(0, -1));
  }
}
