import { matrix } from "@tailfolio/core-linalg";
import { type Returns, type Vector, convertReturns, lazy } from "@tailfolio/core-plugin";
import type { ValuedBook } from "../book/book.js";
import { gainsOf } from "../book/revalue.js";
import { FillIn } from "./fill-in.js";

export interface Replayed {
  /** NaN if a holding has no return in some row, and nothing to fill it in from. */
  readonly return: number;
  readonly filled: string[];
}

/** Today's weights, bought and held over rows of the history. Cash earns nothing. */
export class Replay {
  readonly dates: readonly string[];
  readonly periodsPerYear: number;
  /** For each holding, one plus its return in each row, and whether that was filled in. */
  readonly #holdings: { asset: string; weight: number; growth: Vector; isFilled: Uint8Array }[];

  /** @param book Is revalued after the whole move of its factors, in place of the weights. */
  constructor(
    given: Returns,
    window: Returns,
    weights: Vector,
    private readonly book?: ValuedBook,
  ) {
    const factors = new Set(book?.positions.flatMap(({ instrument }) => instrument.factors));
    const history = convertReturns(given, "simple");
    const { rows, columns, data } = history.values;
    const fillIn = lazy(() => new FillIn(history, window));
    [this.dates, this.periodsPerYear] = [history.dates, history.periodsPerYear];
    this.#holdings = window.assets.flatMap((asset, k) => {
      if (weights[k] === 0 && !factors.has(asset)) return [];
      const j = history.assets.indexOf(asset);
      const [growth, isFilled] = [new Float64Array(rows).fill(NaN), new Uint8Array(rows)];
      for (let t = 0; j >= 0 && t < rows; t++) {
        isFilled[t] = Number(Number.isNaN(data[t * columns + j]));
        growth[t] = 1 + (isFilled[t] ? fillIn().returnOf(j, t) : data[t * columns + j]);
      }
      return { asset, weight: weights[k], growth, isFilled };
    });
  }

  /** The portfolio's return in each of `count` cases, of which `move` writes one holding's. */
  #returns(count: number, move: (growth: Vector, out: Vector) => void): Vector {
    const [totals, own] = [new Float64Array(count), new Float64Array(count)];
    const moves = matrix(this.book ? count : 0, this.#holdings.length);
    this.#holdings.forEach(({ weight, growth }, j) => {
      move(growth, own);
      for (let s = 0; s < count; s++) totals[s] += weight * own[s];
      for (let s = 0; s < moves.rows; s++) moves.data[s * moves.columns + j] = own[s] || 0;
    });
    if (!this.book) return totals;
    const gains = gainsOf(this.book, { factors: this.#holdings.map(({ asset }) => asset), returns: moves });
    return gains.map((gain, s) => (Number.isNaN(totals[s]) ? NaN : gain));
  }

  over(start: number, end: number): Replayed {
    const [total] = this.#returns(
      1,
      (growth, out) => void (out[0] = growth.subarray(start, end).reduce((a, b) => a * b, 1) - 1),
    );
    const filled = this.#holdings.filter(({ isFilled }) => isFilled.subarray(start, end).includes(1));
    return { return: total, filled: filled.map(({ asset }) => asset) };
  }

  /** The first rows of the worst stretches of `length` rows that do not overlap, worst first. */
  worst(length: number, count: number): number[] {
    const totals = this.#returns(Math.max(this.dates.length - length + 1, 0), (growth, out) => {
      // Sums of logs, with the rows that have none counted apart, give each stretch in constant time.
      const [logs, holes] = [new Float64Array(growth.length + 1), new Int32Array(growth.length + 1)];
      growth.forEach((value, t) => {
        logs[t + 1] = logs[t] + (value > 0 ? Math.log(value) : 0);
        holes[t + 1] = holes[t] + Number(!(value > 0));
      });
      for (let t = 0; t < out.length; t++) {
        const ruined = holes[t + length] > holes[t] && (growth.subarray(t, t + length).some(Number.isNaN) ? NaN : -1);
        out[t] = ruined === false ? Math.expm1(logs[t + length] - logs[t]) : ruined;
      }
    });
    const starts: number[] = [];
    for (const t of [...totals.keys()].filter((k) => !Number.isNaN(totals[k])).sort((a, b) => totals[a] - totals[b]))
      if (starts.every((other) => Math.abs(other - t) >= length) && starts.push(t) === count) break;
    return starts;
  }
}
