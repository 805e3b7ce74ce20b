import { type Vector, dot, sum } from "@tailfolio/core-linalg";
import { NotConvergedError, type Polytope } from "@tailfolio/core-plugin";
import type { Highs, Model } from "highs";

/** One linear function of the variables that a scenario's loss is at least. */
export interface Cut {
  readonly scenario: number;
  readonly slopes: Vector;
}

/**
 * The least of tilt' x + z + sum of mass_t max(loss_t - z, 0) over a polytope, where z is free for a tail's mean and
 * 0 otherwise. Losses should be of order 1.
 */
export interface CutProgramme {
  addCuts(cuts: readonly Cut[]): void;
  setTilt(tilt: Vector): void;
  /** The optimum under the cuts so far. `threshold` is z. Nothing if this method cannot find it. */
  solve(): { point: Vector; threshold: number } | undefined;
  dispose(): void;
}

interface Column {
  readonly cost: number;
  readonly lower: number;
  readonly upper: number;
  /** On the variables' rows. */
  readonly dense?: Vector;
  readonly entries: readonly (readonly [row: number, value: number])[];
}

/**
 * HiGHS is given the dual, which has a row for each variable and a bounded column for each cut, so its basis stays as
 * small as the portfolio however many scenarios there are.
 */
export class DualProgramme implements CutProgramme {
  readonly #model: Model;
  readonly #size: number;
  /** By scenario: its first column and, once it has two cuts, the row that makes them share its mass. */
  readonly #seen = new Map<number, { column: number; row?: number }>();
  #rows: number;
  #columns = 0;

  constructor(
    private readonly highs: Highs,
    private readonly polytope: Polytope,
    private readonly masses: Vector,
    private readonly isTail: boolean,
  ) {
    const size = (this.#size = polytope.lower.length);
    const rows = (this.#rows = size + Number(isTail));
    this.#model = highs.createModel({
      numCols: 0,
      numRows: rows,
      colCost: [],
      colLower: [],
      colUpper: [],
      rowLower: new Float64Array(rows).fill(-Infinity).fill(1, size),
      rowUpper: new Float64Array(rows).fill(1, size),
      matrix: { format: "csc", numRows: rows, numCols: 0, starts: [0], indices: [], values: [] },
    });
    this.#model.options.set({
      output_flag: false,
      presolve: "off",
      simplex_scale_strategy: 0,
      primal_feasibility_tolerance: 1e-9,
      dual_feasibility_tolerance: 1e-10,
      small_matrix_value: 1e-12,
    });
    this.#addColumns(limitColumns(polytope));
  }

  addCuts(cuts: readonly Cut[]): void {
    // A scenario's first column must be in the model before a row can share its mass.
    const firsts = new Set<Cut>();
    for (const cut of cuts) {
      if (this.#seen.has(cut.scenario)) continue;
      this.#seen.set(cut.scenario, { column: this.#columns + firsts.size });
      firsts.add(cut);
    }
    this.#addCuts([...firsts], false);
    this.#addCuts(
      cuts.filter((cut) => !firsts.has(cut)),
      true,
    );
  }

  #addCuts(cuts: readonly Cut[], areRepeats: boolean): void {
    if (cuts.length === 0) return;
    const columns = cuts.map(({ scenario, slopes }): Column => {
      const entries: [number, number][] = this.isTail ? [[this.#size, 1]] : [];
      const seen = this.#seen.get(scenario);
      if (seen && areRepeats) {
        if (seen.row === undefined)
          this.#model.addRow(-Infinity, this.masses[scenario], { indices: [seen.column], values: [1] });
        entries.push([(seen.row ??= this.#rows++), 1]);
      }
      return {
        cost: -dot(slopes, this.polytope.lower),
        lower: 0,
        upper: this.masses[scenario],
        dense: slopes.map((slope) => -slope),
        entries,
      };
    });
    this.#addColumns(columns);
  }

  setTilt(tilt: Vector): void {
    tilt.forEach((value, k) => this.#model.changeRowBounds(k, -Infinity, value));
  }

  solve(): { point: Vector; threshold: number } {
    const { optimal } = this.highs.constants.modelStatus;
    if (this.#model.run().modelStatus !== optimal)
      throw new NotConvergedError(
        "The linear programme did not converge. Remove limits that nearly repeat others, or use the solver simplex-search.",
        { code: "not-converged", options: ["solver"] },
      );
    const { rowDual } = this.#model.getSolution();
    const { lower, upper } = this.polytope;
    return {
      point: lower.map((least, k) => Math.min(least + Math.max(-rowDual[k], 0), upper[k])),
      threshold: this.isTail ? -rowDual[this.#size] : 0,
    };
  }

  dispose(): void {
    this.#model.dispose();
  }

  #addColumns(columns: readonly Column[]): void {
    const room = sum(columns.map(({ dense, entries }) => (dense?.length ?? 0) + entries.length));
    const [starts, indices, values] = [
      new Int32Array(columns.length + 1),
      new Int32Array(room),
      new Float64Array(room),
    ];
    let used = 0;
    columns.forEach(({ dense = [], entries }, j) => {
      for (let k = 0; k < dense.length; k++) {
        if (dense[k] === 0) continue;
        indices[used] = k;
        values[used++] = dense[k];
      }
      for (const [row, value] of entries) [indices[used], values[used++]] = [row, value];
      starts[j + 1] = used;
    });
    const each = (key: "cost" | "lower" | "upper"): Vector => Float64Array.from(columns, (column) => column[key]);
    this.#model.addCols({
      cost: each("cost"),
      lower: each("lower"),
      upper: each("upper"),
      matrix: {
        format: "csc",
        numRows: this.#rows,
        numCols: columns.length,
        starts,
        indices: indices.subarray(0, used),
        values: values.subarray(0, used),
      },
    });
    this.#columns += columns.length;
  }
}

/** The multipliers of the polytope's rows and caps, with each variable measured from its lower bound. */
function limitColumns({ lower, upper, rows }: Polytope): Column[] {
  const columns: Column[] = [];
  for (const row of rows) {
    const base = dot(row.coefficients, lower);
    const add = (limit: number, least: number, most: number): void => {
      if (Number.isFinite(limit))
        columns.push({ cost: base - limit, lower: least, upper: most, dense: row.coefficients, entries: [] });
    };
    add(row.lower, row.lower === row.upper ? -Infinity : 0, Infinity);
    if (row.lower < row.upper) add(row.upper, -Infinity, 0);
  }
  // The budget implies a cap that is wider than this.
  const spare = 1 - sum(lower);
  upper.forEach((cap, k) => {
    if (cap - lower[k] < spare) columns.push({ cost: cap - lower[k], lower: 0, upper: Infinity, entries: [[k, -1]] });
  });
  return columns;
}
