import { type Vector, addMultiple, divideBy, dot } from "@tailfolio/core-linalg";

/** For rows and costs whose largest entry is about 1: how far a bound may be passed, the least pivot, and a price of zero. */
const [FEASIBLE, PIVOT, LEVEL] = [1e-10, 1e-11, 1e-13];

interface Row {
  readonly variable: number;
  readonly coefficients: Vector;
}

/**
 * A small linear programme, solved by the dual simplex method on a dense tableau, with steepest edges and a long step
 * that moves variables across their whole range (the bound-flipping ratio test). Variables and rows may be added
 * between solves. Each row's value is a variable too, and each basic variable is a row of the table times the resting ones.
 */
export class DualSimplex {
  readonly #lower: number[] = [];
  readonly #upper: number[] = [];
  readonly #value: number[] = [];
  /** The variables that the caller added, and their costs. */
  readonly #own: number[] = [];
  readonly #costs: number[] = [];
  readonly #rows: Row[] = [];
  readonly #basic: number[] = [];
  readonly #resting: number[] = [];
  /** By variable: its column, or the complement of its row. */
  readonly #place: number[] = [];
  #table: Vector[] = [];
  #prices: Vector = new Float64Array(0);
  /** By column: 1 if it rests on its lower bound, -1 on its upper one, and its range. */
  readonly #ways: number[] = [];
  readonly #ranges: number[] = [];

  /** The bound that its cost prefers must be finite. Rows that exist do not involve it. Gives its number, from 0. */
  addVariable(lower: number, upper: number, cost: number): number {
    const variable = this.#add(lower, upper, cost < 0 ? upper : lower, this.#resting.length);
    this.#resting.push(variable);
    this.#ways.push(cost < 0 ? -1 : 1);
    this.#ranges.push(upper - lower);
    this.#costs.push(cost);
    return this.#own.push(variable) - 1;
  }

  /** Variables past the end of `coefficients` are not in the row. */
  addRow(coefficients: Vector, lower: number, upper: number): void {
    this.#widen();
    const entries = new Float64Array(this.#prices.length);
    let value = 0;
    for (let k = 0; k < coefficients.length; k++) {
      if (coefficients[k] === 0) continue;
      const place = this.#place[this.#own[k]];
      if (place >= 0) entries[place] += coefficients[k];
      else addMultiple(entries, coefficients[k], this.#table[~place]);
      value += coefficients[k] * this.#value[this.#own[k]];
    }
    const variable = this.#add(lower, upper, value, ~this.#basic.length);
    this.#basic.push(variable);
    this.#table.push(entries);
    this.#rows.push({ variable, coefficients });
  }

  solve(maxPivots = 100 * this.#value.length): "optimal" | "infeasible" | "stalled" {
    this.#widen();
    const count = this.#value.length;
    for (let pivots = 0; pivots < maxPivots; pivots++) {
      // Bland's rule is slower than the steepest edge, but cannot cycle.
      const careful = pivots > 10 * count;
      const leaving = this.#leaving(careful);
      if (leaving < 0) return "optimal";
      const variable = this.#basic[leaving];
      const excess = this.#excess(variable);
      const entering = this.#entering(this.#table[leaving], excess, careful);
      if (entering < 0) return "infeasible";
      const bound = excess > 0 ? this.#upper[variable] : this.#lower[variable];
      this.#move(entering, (bound - this.#value[variable]) / this.#table[leaving][entering]);
      this.#value[variable] = bound;
      this.#exchange(leaving, entering);
      this.#ways[entering] = excess > 0 ? -1 : 1;
      this.#ranges[entering] = this.#upper[variable] - this.#lower[variable];
    }
    return "stalled";
  }

  /** The caller's variables, within their bounds. */
  point(): Vector {
    return Float64Array.from(this.#own, (v) => Math.min(Math.max(this.#value[v], this.#lower[v]), this.#upper[v]));
  }

  /** By how much the optimum misses its conditions on the data as given, since rounding builds up in a tableau. */
  error(): number {
    const [point, reduced] = [this.point(), Float64Array.from(this.#costs)];
    let error = 0;
    for (const { variable, coefficients } of this.#rows) {
      const place = this.#place[variable];
      error = Math.max(error, Math.abs(dot(coefficients, point) - this.#value[variable]));
      if (place < 0) continue;
      addMultiple(reduced.subarray(0, coefficients.length), -this.#prices[place], coefficients);
      error = Math.max(error, this.#wrongWay(place, this.#prices[place]));
    }
    this.#own.forEach((variable, k) => {
      const place = this.#place[variable];
      error = Math.max(error, place < 0 ? Math.abs(reduced[k]) : this.#wrongWay(place, reduced[k]));
    });
    return error;
  }

  #wrongWay(column: number, price: number): number {
    return this.#ranges[column] > 0 ? -this.#ways[column] * price : 0;
  }

  #add(lower: number, upper: number, value: number, place: number): number {
    this.#lower.push(lower);
    this.#upper.push(upper);
    this.#place.push(place);
    return this.#value.push(value) - 1;
  }

  /** Makes room for the variables added since the last call. */
  #widen(): void {
    const [before, width] = [this.#prices.length, this.#resting.length];
    if (before === width) return;
    const widened = (row: Vector): Vector => {
      const longer = new Float64Array(width);
      longer.set(row);
      return longer;
    };
    this.#table = this.#table.map(widened);
    (this.#prices = widened(this.#prices)).set(this.#costs.slice(before), before);
  }

  /** Positive above the upper bound, negative below the lower. */
  #excess(variable: number): number {
    const value = this.#value[variable];
    return value - Math.min(Math.max(value, this.#lower[variable]), this.#upper[variable]);
  }

  #leaving(careful: boolean): number {
    let best = -1;
    for (let r = 0, most = -Infinity; r < this.#basic.length; r++) {
      const excess = this.#excess(this.#basic[r]);
      if (Math.abs(excess) <= FEASIBLE) continue;
      const merit = careful ? -this.#basic[r] : (excess * excess) / (1 + dot(this.#table[r], this.#table[r]));
      if (merit <= most) continue;
      best = r;
      most = merit;
    }
    return best;
  }

  /** The column that takes the row's place, after cheaper ones have crossed their ranges. -1 if all of them fall short. */
  #entering(row: Vector, excess: number, careful: boolean): number {
    const steps = helpfulSteps(row, Math.sign(excess), this.#prices, this.#ways, this.#ranges);
    const limit = crossing(steps, Math.abs(excess) - FEASIBLE);
    if (limit === Infinity) return -1;
    const first = careful ? crossing(steps, Number.MIN_VALUE) : limit;
    const within = steps.filter(({ ratio, rate }) => ratio - LEVEL / rate <= first).sort((a, b) => a.column - b.column);
    const ties = within.filter(({ ratio }) => ratio >= first);
    const isBetter = (step: Step, other: Step): boolean =>
      careful ? this.#resting[step.column] < this.#resting[other.column] : step.rate > other.rate;
    const chosen = ties.reduce((best, step) => (isBetter(step, best) ? step : best));
    let rest = Math.abs(excess);
    for (const step of careful ? [] : [...within.filter(({ ratio }) => ratio < first), ...ties]) {
      if (step === chosen || (step.ratio >= first && (step.reach >= rest || chosen.reach >= rest))) continue;
      this.#cross(step.column);
      rest -= step.reach;
    }
    return chosen.column;
  }

  #cross(column: number): void {
    const [variable, way] = [this.#resting[column], this.#ways[column]];
    this.#move(column, way * this.#ranges[column]);
    this.#value[variable] = way > 0 ? this.#upper[variable] : this.#lower[variable];
    this.#ways[column] = -way;
  }

  #move(column: number, step: number): void {
    this.#value[this.#resting[column]] += step;
    for (let r = 0; r < this.#basic.length; r++) this.#value[this.#basic[r]] += step * this.#table[r][column];
  }

  #exchange(leaving: number, column: number): void {
    const pivotRow = this.#table[leaving];
    const pivot = pivotRow[column];
    divideBy(pivotRow, -pivot)[column] = 1 / pivot;
    for (const row of this.#table) if (row !== pivotRow) substitute(row, column, pivotRow);
    substitute(this.#prices, column, pivotRow);
    const out = this.#basic[leaving];
    this.#place[(this.#basic[leaving] = this.#resting[column])] = ~leaving;
    this.#place[(this.#resting[column] = out)] = column;
  }
}

function substitute(row: Vector, column: number, pivotRow: Vector): void {
  const factor = row[column];
  if (factor === 0) return;
  row[column] = 0;
  addMultiple(row, factor, pivotRow);
}

/** A resting variable that would bring the leaving one toward its bound. */
interface Step {
  readonly column: number;
  /** What a unit of it does to the leaving variable, and what its whole range does. */
  readonly rate: number;
  readonly reach: number;
  /** Its price over its rate, with Harris's allowance so that a tiny pivot never comes first by rounding. */
  readonly ratio: number;
}

function helpfulSteps(row: Vector, side: number, prices: Vector, ways: number[], ranges: number[]): Step[] {
  const steps: Step[] = [];
  for (let column = 0; column < row.length; column++) {
    const rate = -side * ways[column] * row[column];
    if (rate <= PIVOT || ranges[column] === 0) continue;
    const ratio = (Math.max(ways[column] * prices[column], 0) + LEVEL) / rate;
    steps.push({ column, rate, reach: rate * ranges[column], ratio });
  }
  return steps;
}

/** The least ratio at which the steps up to it reach `need`, by selection. Infinity if all of them do not. */
function crossing(steps: readonly Step[], need: number): number {
  let found = Infinity;
  for (let among = steps; among.length > 0;) {
    const { ratio } = among[among.length >> 1];
    let reach = 0;
    for (let k = 0; k < among.length; k++) if (among[k].ratio <= ratio) reach += among[k].reach;
    const isEnough = reach >= need;
    if (isEnough) found = ratio;
    else need -= reach;
    const left: Step[] = [];
    for (let k = 0; k < among.length; k++)
      if (isEnough ? among[k].ratio < ratio : among[k].ratio > ratio) left.push(among[k]);
    among = left;
  }
  return found;
}
