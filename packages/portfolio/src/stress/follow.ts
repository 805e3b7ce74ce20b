// How every factor of a book moves when some are shocked.
import { cholesky, choleskySolve, dot, fromRows, matrix, multiplyVector, unitVector } from "@tailfolio/core-linalg";
import { type Forecast, InputError, type Vector } from "@tailfolio/core-plugin";
import type { ValuedBook } from "../book/book.js";
import { rateReturn } from "../book/factors.js";
import type { Moves } from "../book/revalue.js";
import { slopesOn } from "../risk/regress.js";

/** Stands for every point of the curve, unless a column has that name. */
export const RATES = "rates";
const MOST_DENSE = 2000;

export const tenorsOf = (book: ValuedBook): string[] =>
  book.table.returns.assets.filter((name) => book.kindOf(name) === "rate");

/**
 * From the moves of the `shocked`, one row for each scenario, to those of all the book's factors: the others' conditional
 * expectation under the forecast covariance, with the means left out. A rate's move is added to it.
 */
export function followingMoves(
  book: ValuedBook,
  forecast: Forecast,
  shocked: readonly string[],
  rows: readonly (readonly number[])[],
): Moves {
  const { assets } = forecast;
  const columns = new Map(assets.map((name, j) => [name, j]));
  const members = shocked.map((name) =>
    columns.has(name) ? [name] : tenorsOf(book).filter((tenor) => !shocked.includes(tenor)),
  );
  // The others follow the curve's average, since its points move too nearly as one to be followed apart.
  const directions = members.map((names) =>
    Float64Array.from(assets, (name) => Number(names.includes(name)) / names.length),
  );
  const factors = [...new Set(book.positions.flatMap(({ instrument }) => instrument.factors))];
  const others = factors.filter((name) => !members.some((names) => names.includes(name)));
  const slopes = slopesOfEach(
    forecast,
    others.map((name) => columns.get(name) as number),
    directions,
  );
  if (!slopes)
    throw new InputError(
      `Under this forecast ${shocked.join(", ")} cannot move independently, or have no finite variance. Shock fewer of them.`,
      { options: ["shock"] },
    );
  const returns = rows.map((row) => {
    const moves = Float64Array.from(row, (move, k) =>
      book.kindOf(members[k][0]) === "rate" ? rateReturn(move) : move,
    );
    const followed = others.map((name, i) => {
      const move = dot(slopes[i], moves);
      // A straight line would take a volatility below zero after a large rise in its underlying.
      return book.kindOf(name) === "volatility" && move < 0 ? Math.expm1(move) : move;
    });
    return [...members.flatMap((names, k) => names.map(() => moves[k])), ...followed];
  });
  return { factors: [...members.flat(), ...others], returns: fromRows(returns) };
}

function slopesOfEach(
  forecast: Forecast,
  columns: readonly number[],
  directions: readonly Vector[],
): Vector[] | undefined {
  const n = forecast.assets.length;
  const of = (j: number): Vector | undefined => slopesOn(forecast, unitVector(n, j), directions);
  if (columns.length === 0 || !of(columns[0])) return columns.length === 0 ? [] : undefined;
  const covariance = n <= MOST_DENSE ? forecast.moments?.().covariance : undefined;
  if (!covariance) return columns.map((j) => of(j) as Vector);
  const withEach = directions.map((direction) => multiplyVector(covariance, direction));
  const factor = cholesky(
    matrix(
      directions.length,
      directions.length,
      Float64Array.from(directions.flatMap((a) => withEach.map((b) => dot(a, b)))),
    ),
  );
  return (
    factor &&
    columns.map((j) =>
      choleskySolve(
        factor,
        Float64Array.from(withEach, (each) => each[j]),
      ),
    )
  );
}
