import type { Vector } from "@tailfolio/core-linalg";
import { NotConvergedError } from "../errors.js";
import type { Polytope } from "./polytope.js";

const FEASIBLE = 1e-10;
const PIVOT = 1e-11;

/**
 * The vertex with the least `slopes`' x (any vertex without them), or `undefined` if the polytope is empty.
 * The simplex method with bounded variables, on a dense tableau: limits have few rows, and they must be checked
 * at once, with no solver installed.
 */
export function lowestVertex(
  polytope: Pick<Polytope, "lower" | "upper" | "rows">,
  slopes?: Vector,
): Vector | undefined {
  const tableau = new Tableau(polytope, slopes);
  const size = polytope.lower.length + polytope.rows.length;
  for (let iteration = 0; iteration < 100 * size; iteration++) {
    const feasible = tableau.price();
    // Bland's rule is slower than the steepest slope, but cannot cycle.
    const column = tableau.entering(iteration > 10 * size);
    if (column < 0) return feasible ? tableau.point() : undefined;
    // A variable that crosses its whole range changes no price, so the next steepest ones follow without pricing.
    if (!tableau.advance(column) || iteration > 10 * size) continue;
    for (const next of tableau.allEntering()) if (!tableau.advance(next)) break;
  }
  throw new NotConvergedError("The limits could not be checked. Remove those that nearly repeat others.");
}

/** Variables come first, then one for each row's value. Each basic variable is a row of `table` times the others. */
class Tableau {
  readonly #lower: Vector;
  readonly #upper: Vector;
  readonly #cost: Vector;
  readonly #value: Vector;
  readonly #prices: Vector;
  readonly #table: Vector[];
  readonly #basic: number[];
  readonly #resting: number[];

  constructor({ lower, upper, rows }: Pick<Polytope, "lower" | "upper" | "rows">, slopes?: Vector) {
    const n = lower.length;
    [this.#lower, this.#upper, this.#cost, this.#value] = [0, 1, 2, 3].map(() => new Float64Array(n + rows.length));
    this.#lower.set(lower);
    this.#upper.set(upper);
    this.#value.set(lower);
    const size = slopes?.reduce((most, slope) => Math.max(most, Math.abs(slope)), 0);
    if (slopes && size) this.#cost.set(slopes.map((slope) => slope / size));
    rows.forEach((row, r) => {
      this.#lower[n + r] = row.lower;
      this.#upper[n + r] = row.upper;
      for (let k = 0; k < n; k++) this.#value[n + r] += row.coefficients[k] * lower[k];
    });
    this.#prices = new Float64Array(n);
    this.#table = rows.map((row) => row.coefficients.slice());
    this.#basic = rows.map((_, r) => n + r);
    this.#resting = Array.from(lower, (_, k) => k);
  }

  point(): Vector {
    return this.#prices.map((_, k) => Math.min(Math.max(this.#value[k], this.#lower[k]), this.#upper[k]));
  }

  /** Prices the resting variables by the total violation, or by the cost once there is none. Says which. */
  price(): boolean {
    const sides = this.#basic.map((v) => this.#side(v));
    const feasible = sides.every((side) => side === 0);
    const prices = this.#prices;
    for (let j = 0; j < prices.length; j++) prices[j] = feasible ? this.#cost[this.#resting[j]] : 0;
    this.#table.forEach((row, r) => {
      const weight = feasible ? this.#cost[this.#basic[r]] : sides[r];
      if (weight !== 0) for (let j = 0; j < prices.length; j++) prices[j] += weight * row[j];
    });
    return feasible;
  }

  entering(lowestIndex: boolean): number {
    let best = -1;
    for (let j = 0; j < this.#prices.length; j++) {
      if (!this.#gains(j)) continue;
      const [price, v] = [this.#prices[j], this.#resting[j]];
      if (best < 0 || (lowestIndex ? v < this.#resting[best] : Math.abs(price) > Math.abs(this.#prices[best])))
        best = j;
    }
    return best;
  }

  /** Every column that could enter, steepest first. */
  allEntering(): number[] {
    const [prices, columns] = [this.#prices, [] as number[]];
    for (let j = 0; j < prices.length; j++) if (this.#gains(j)) columns.push(j);
    return columns.sort((a, b) => Math.abs(prices[b]) - Math.abs(prices[a]));
  }

  #gains(column: number): boolean {
    const price = this.#prices[column];
    const v = this.#resting[column];
    return Math.abs(price) > PIVOT && (price < 0 ? this.#value[v] < this.#upper[v] : this.#value[v] > this.#lower[v]);
  }

  /** Moves a resting variable downhill until it or a basic variable meets a bound. Says whether the prices still hold. */
  advance(column: number): boolean {
    const entering = this.#resting[column];
    const direction = -Math.sign(this.#prices[column]);
    let step = this.#upper[entering] - this.#lower[entering];
    let stop = direction > 0 ? this.#upper[entering] : this.#lower[entering];
    let leaving = -1;
    this.#basic.forEach((v, r) => {
      const rate = direction * this.#table[r][column];
      const side = this.#side(v);
      if (Math.abs(rate) <= PIVOT || side * rate > 0) return;
      const bound = (side === 0 ? rate > 0 : side > 0) ? this.#upper[v] : this.#lower[v];
      const reach = Math.max((bound - this.#value[v]) / rate, 0);
      if (reach < step || (reach === step && leaving >= 0 && v < this.#basic[leaving]))
        [step, stop, leaving] = [reach, bound, r];
    });
    this.#value[entering] += direction * step;
    let holds = leaving < 0;
    this.#basic.forEach((v, r) => {
      const before = this.#side(v);
      this.#value[v] += direction * step * this.#table[r][column];
      holds &&= this.#side(v) === before;
    });
    this.#value[leaving < 0 ? entering : this.#basic[leaving]] = stop;
    if (leaving >= 0) this.#exchange(leaving, column);
    return holds;
  }

  #exchange(leaving: number, column: number): void {
    const pivotRow = this.#table[leaving];
    const pivot = pivotRow[column];
    for (let j = 0; j < pivotRow.length; j++) pivotRow[j] /= -pivot;
    pivotRow[column] = 1 / pivot;
    for (const row of this.#table) {
      const factor = row[column];
      if (row === pivotRow || factor === 0) continue;
      row[column] = 0;
      for (let j = 0; j < row.length; j++) row[j] += factor * pivotRow[j];
    }
    [this.#basic[leaving], this.#resting[column]] = [this.#resting[column], this.#basic[leaving]];
  }

  /** 1 above the upper bound, -1 below the lower, otherwise 0. */
  #side(v: number): number {
    return this.#value[v] > this.#upper[v] + FEASIBLE ? 1 : this.#value[v] < this.#lower[v] - FEASIBLE ? -1 : 0;
  }
}
