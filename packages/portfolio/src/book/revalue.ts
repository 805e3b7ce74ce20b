// What instruments gain when their factors move.
import { matrix } from "@tailfolio/core-linalg";
import { type Day, type Instrument, type Matrix, PluginError, type Vector } from "@tailfolio/core-plugin";
import type { Position, ValuedBook } from "./book.js";
import { levelAfter } from "./factors.js";

/** Scenarios of some factors' simple returns from today. */
export interface Moves {
  readonly factors: readonly string[];
  readonly returns: Matrix;
}

/** The moves up to a day, for what expires before the horizon. */
export type MovesUntil = (day: Day) => Moves;

export const levelsToday = ({ levels }: ValuedBook, { factors }: Instrument): Vector =>
  Float64Array.from(factors, (name) => levels.get(name) as number);

/**
 * Gives `take` the gain of one unit of each position in every scenario, in a vector that it must not keep.
 * Positions on the same factors are given the same levels, one after another.
 */
export function revalue(
  book: ValuedBook,
  positions: readonly Position[],
  movesUntil: MovesUntil,
  date: Day,
  take: (index: number, gains: Vector) => void,
): void {
  const last = movesUntil(date);
  const out = new Float64Array(last.returns.rows);
  const columns = new Map(last.factors.map((name, j) => [name, j]));
  const jobs = positions.map(({ instrument: { factors, expiry = Infinity } }, index) => ({
    index,
    key: factors.join("\n"),
    until: Math.min(expiry, date),
  }));
  jobs.sort((a, b) => (a.key === b.key ? a.until - b.until : a.key < b.key ? -1 : 1));
  let shared: { key: string; moves: Moves; levels: Matrix } | undefined;
  for (const { index, key, until } of jobs) {
    const { instrument, name } = positions[index];
    const moves = until === date ? last : movesUntil(until);
    if (shared?.key !== key || shared.moves !== moves)
      shared = { key, moves, levels: levelsOf(book, instrument, moves, columns) };
    const { data, columns: width } = shared.levels;
    if (instrument.gains) instrument.gains(shared.levels, date, out);
    else {
      const levels = levelsToday(book, instrument);
      const now = instrument.value(levels, book.asOf);
      for (let s = 0; s < out.length; s++) {
        for (let j = 0; j < width; j++) levels[j] = data[s * width + j];
        out[s] = instrument.value(levels, date) - now;
      }
    }
    for (let s = 0; s < out.length; s++)
      if (!Number.isFinite(out[s]))
        throw new PluginError(
          `The value of ${name} is not finite where ${instrument.factors.map((factor, j) => `${factor} is ${data[s * width + j]}`).join(" and ")}.`,
        );
    take(index, out);
  }
}

function levelsOf(
  book: ValuedBook,
  { factors }: Instrument,
  { returns }: Moves,
  columns: ReadonlyMap<string, number>,
): Matrix {
  const levels = matrix(returns.rows, factors.length);
  factors.forEach((name, k) => {
    const [j, level, kind] = [columns.get(name), book.levels.get(name) as number, book.kindOf(name)];
    for (let s = 0; s < returns.rows; s++)
      levels.data[s * factors.length + k] =
        j === undefined ? level : levelAfter(kind, level, returns.data[s * returns.columns + j]);
  });
  return levels;
}

/** The whole book's gain in each scenario, over its capital and without interest. A factor that is not among the moves stands still. */
export function gainsOf(book: ValuedBook, moves: Moves | MovesUntil, date: Day = book.asOf): Vector {
  const movesUntil = typeof moves === "function" ? moves : () => moves;
  const held = book.positions.filter(({ instrument, quantity }) => instrument.factors.length > 0 && quantity !== 0);
  const total = new Float64Array(movesUntil(date).returns.rows);
  revalue(book, held, movesUntil, date, (index, gains) => {
    const size = held[index].quantity / book.capital;
    for (let s = 0; s < total.length; s++) total[s] += size * gains[s];
  });
  return total;
}

const slopes = /* @__PURE__ */ new WeakMap<Instrument, Vector>();

/** One unit's gain for each factor's return, today and to first order. For a share it is the price. */
export function slopesOf(book: Pick<ValuedBook, "levels" | "kindOf" | "asOf">, instrument: Instrument): Vector {
  const known = slopes.get(instrument);
  if (known) return known;
  const today = Float64Array.from(instrument.factors, (name) => book.levels.get(name) as number);
  const step = instrument.isLinear ? 0.5 : 1e-3;
  const found = today.map((level, j) => {
    const at = (move: number): number =>
      instrument.value(today.with(j, levelAfter(book.kindOf(instrument.factors[j]), level, move)), book.asOf);
    return (at(step) - at(-step)) / (2 * step);
  });
  slopes.set(instrument, found);
  return found;
}
