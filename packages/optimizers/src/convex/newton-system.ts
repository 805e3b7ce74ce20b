import {
  type Matrix,
  type Vector,
  addMultiple,
  cholesky,
  choleskySolve,
  diagonal as diagonalOf,
  dot,
  matrix,
} from "@tailfolio/core-linalg";
import type { Reduction } from "./reduction.js";

/** Each share of the diagonal is added in turn, where rounding has left a matrix indefinite. */
const RIDGES = [0, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6];

function factorFirmly(a: Matrix, out?: Matrix): Matrix | undefined {
  const largest = diagonalOf(a).reduce((most, value) => Math.max(most, value), 0);
  for (const ridge of RIDGES) {
    // Cancellation can leave a small entry below zero, which only a share of the largest lifts.
    for (let k = 0; k < a.data.length; k += a.rows + 1) a.data[k] += ridge * (Math.abs(a.data[k]) + 1e-5 * largest);
    const factor = cholesky(a, out);
    if (factor) return factor;
  }
  return undefined;
}

function addOuterProduct({ rows: n, data }: Matrix, weight: number, vector: Vector): void {
  for (let i = 0; i < n; i++) {
    const scaled = weight * vector[i];
    for (let j = 0; scaled !== 0 && j <= i; j++) data[i * n + j] += scaled * vector[j];
  }
}

/**
 * Solves (sparse part + dense part + weighted long rows) step = right + E' prices, with E step = gaps. The long rows
 * border the local variables and are eliminated after them, which only adds definite terms to the core.
 */
export class NewtonSystem {
  /** The lower triangle on the core. The caller fills it, then calls `factor`. */
  readonly matrix: Matrix;
  readonly #factor: Matrix;
  #long: { row: Vector; solved: Vector; reduced: Vector }[] = [];
  #border: Matrix = matrix(0, 0);
  #stiffness: number[] = [];
  #bent: Vector[] = [];
  #coupling: Matrix = matrix(0, 0);

  /** `equalities` are rows on the core. */
  constructor(
    private readonly reduction: Reduction,
    private readonly equalities: readonly Vector[],
  ) {
    const size = reduction.core.length;
    [this.matrix, this.#factor] = [matrix(size, size), matrix(size, size)];
  }

  /** `rows` are dense over all the variables. False if the system is too ill conditioned to factor. */
  factor(rows: readonly Vector[], weights: ArrayLike<number>): boolean {
    const { reduction, equalities, matrix: core } = this;
    const size = core.rows;
    const long = (this.#long = rows.map((row) => {
      const solved = row.slice();
      return { row, solved, reduced: reduction.reduce(solved) };
    }));
    const border = this.#factorSmall(
      long.length,
      (a, b) => this.#localDot(long[a].row, long[b].solved) + (a === b ? 1 / weights[a] : 0),
    );
    if (!border) return false;
    this.#border = border;
    const whitened = long.map(({ reduced }) => reduced.slice());
    whitened.forEach((row, a) => {
      for (let b = 0; b < a; b++) addMultiple(row, -border.data[a * long.length + b], whitened[b]);
      for (let k = 0; k < size; k++) row[k] /= border.data[a * long.length + a];
      addOuterProduct(core, 1, row);
    });
    // Adding an equality's own square changes no answer, and makes definite what only the equality pins down.
    const diagonal = (k: number): number => Math.abs(core.data[k * size + k]);
    const stiffest = Array.from({ length: size }, (_, k) => diagonal(k)).reduce((a, b) => Math.max(a, b));
    this.#stiffness = equalities.map((row) => {
      const terms = Array.from(row.keys()).filter((k) => row[k] !== 0);
      // On one variable, any stiffness is harmless. On several, too much would drown their own curvature.
      const give = terms.reduce((total, k) => total + row[k] ** 2 / (terms.length > 1 ? diagonal(k) : stiffest), 0);
      const stiffness = 1 / (give < Infinity ? give : dot(row, row));
      addOuterProduct(core, stiffness, row);
      return stiffness;
    });
    if (!factorFirmly(core, this.#factor)) return false;
    const bent = (this.#bent = equalities.map((row) => choleskySolve(this.#factor, row)));
    const coupling = this.#factorSmall(bent.length, (a, b) => dot(equalities[a], bent[b]));
    if (coupling) this.#coupling = coupling;
    return coupling !== undefined;
  }

  /**
   * Writes the step of all the variables. `right` is overwritten. Gives the equalities' prices, and each long row's
   * weight times its move, which the product itself would give only roughly.
   */
  solve(right: Vector, gaps: Vector, step: Vector): { prices: Vector; forces: Vector } {
    const { reduction, equalities } = this;
    const long = this.#long;
    const core = reduction.reduce(right);
    const known = Float64Array.from(long, ({ row }) => this.#localDot(row, right));
    choleskySolve(this.#border, known).forEach((force, a) => addMultiple(core, -force, long[a].reduced));
    equalities.forEach((row, e) => addMultiple(core, this.#stiffness[e] * gaps[e], row));
    choleskySolve(this.#factor, core, core);
    const prices = choleskySolve(
      this.#coupling,
      gaps.map((gap, e) => gap - dot(equalities[e], core)),
    );
    prices.forEach((price, e) => addMultiple(core, price, this.#bent[e]));
    const forces = choleskySolve(
      this.#border,
      known.map((value, a) => value + dot(long[a].reduced, core)),
    );
    reduction.expand(core, step);
    const { order } = reduction.sparse;
    for (let p = 0; p < order.length; p++) step[order[p]] += right[order[p]];
    long.forEach(({ solved }, a) => {
      for (let p = 0; p < order.length; p++) step[order[p]] -= forces[a] * solved[order[p]];
    });
    return { prices, forces };
  }

  #localDot(a: Vector, b: Vector): number {
    const { order } = this.reduction.sparse;
    let total = 0;
    for (let p = 0; p < order.length; p++) total += a[order[p]] * b[order[p]];
    return total;
  }

  #factorSmall(size: number, entry: (a: number, b: number) => number): Matrix | undefined {
    const small = matrix(size, size);
    for (let a = 0; a < size; a++) for (let b = 0; b <= a; b++) small.data[a * size + b] = entry(a, b);
    return factorFirmly(small);
  }
}
