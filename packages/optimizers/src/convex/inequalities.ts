import { type Vector, dot } from "@tailfolio/core-linalg";
import { type LongRow, curvedRow, linearRow, quadraticRow } from "./long-rows.js";
import { LONGEST_SHORT_ROW, type Model, type Row } from "./model.js";
import { NewtonSystem } from "./newton-system.js";
import { Reduction } from "./reduction.js";

/** A model's inequalities as one list, the short rows first, with their values, gradients and Newton system. */
export class Inequalities {
  readonly short: readonly Row[];
  readonly long: readonly LongRow[];
  readonly count: number;
  readonly reduction: Reduction;
  /** The equalities that say anything, on the core. */
  readonly equalities: { readonly row: Vector; readonly level: number }[];
  readonly system: NewtonSystem;
  /** Of the long rows, at the last point that was measured. */
  readonly gradients: readonly Vector[];
  /** The short rows, and after them the rows of the long ones' curvature. */
  readonly #starts: Int32Array;
  readonly #variables: Int32Array;
  readonly #coefficients: Vector;
  readonly #weights: Vector;

  constructor(model: Model) {
    const isShort = ({ terms }: Row): boolean => terms.variables.length <= LONGEST_SHORT_ROW;
    this.short = model.rows.filter(isShort);
    this.long = [
      ...model.rows.filter((row) => !isShort(row)).map(linearRow),
      ...model.curvedSums.map(curvedRow),
      ...model.quadratics.map(quadraticRow),
    ];
    this.count = this.short.length + this.long.length;
    const patterns = this.short
      .map(({ terms }) => terms.variables)
      .concat(...this.long.map((row) => row.curvatureRows ?? []));
    const starts = (this.#starts = new Int32Array(patterns.length + 1));
    patterns.forEach((pattern, r) => (starts[r + 1] = starts[r] + pattern.length));
    this.#variables = new Int32Array(starts[patterns.length]);
    this.#coefficients = new Float64Array(this.#variables.length);
    patterns.forEach((pattern, r) => {
      for (let k = 0; k < pattern.length; k++) {
        this.#variables[starts[r] + k] = pattern[k];
        if (r < this.short.length) this.#coefficients[starts[r] + k] = this.short[r].terms.coefficients[k];
      }
    });
    this.#weights = new Float64Array(patterns.length);
    const used = new Uint8Array(model.variables.length);
    for (const { variables } of [
      { variables: this.#variables },
      model.objective,
      ...this.long,
      ...model.equalities.map(({ terms }) => terms),
    ])
      for (const v of variables) used[v] = 1;
    this.reduction = new Reduction(model.variables, used, starts, this.#variables);
    this.gradients = this.long.map(() => new Float64Array(used.length));
    this.equalities = model.equalities
      .map((equality) => {
        const full = new Float64Array(used.length);
        linearRow(equality).addGradient(full, full);
        return {
          row: this.reduction.onCore(full).map((value) => value / equality.size),
          level: equality.least / equality.size,
        };
      })
      .filter(({ row }) => dot(row, row) > 1e-24);
    this.system = new NewtonSystem(
      this.reduction,
      this.equalities.map(({ row }) => row),
    );
  }

  /** Writes each inequality's value at the point, and keeps the gradients there. */
  measure(point: Vector, out: Vector): void {
    this.#shortTimes(point, out);
    for (let r = 0; r < this.short.length; r++) out[r] -= this.short[r].least;
    this.long.forEach((row, j) => {
      out[this.short.length + j] = row.value(point);
      row.addGradient(point, this.gradients[j].fill(0));
    });
  }

  /** Writes each gradient times the step. */
  times(step: Vector, out: Vector): void {
    this.#shortTimes(step, out);
    this.gradients.forEach((gradient, j) => (out[this.short.length + j] = dot(gradient, step)));
  }

  /** Adds the gradients, each times its multiple. */
  addGradients(multiples: Vector, out: Vector): void {
    const [starts, variables, coefficients, count] = [
      this.#starts,
      this.#variables,
      this.#coefficients,
      this.short.length,
    ];
    for (let r = 0; r < count; r++)
      for (let k = starts[r]; k < starts[r + 1]; k++) out[variables[k]] += multiples[r] * coefficients[k];
    this.gradients.forEach((gradient, j) => {
      for (let v = 0; v < out.length; v++) out[v] += multiples[count + j] * gradient[v];
    });
  }

  /** Factors the Lagrangian's Hessian plus each gradient times itself, weighted by multiplier over slack. */
  factor(point: Vector, multipliers: Vector, slacks: Vector): boolean {
    const [{ short, long, reduction, system }, weights] = [this, this.#weights];
    for (let r = 0; r < short.length; r++) weights[r] = multipliers[r] / slacks[r];
    let next = short.length;
    long.forEach((row, j) => {
      row.writeCurvature?.(
        point,
        multipliers[short.length + j],
        this.#coefficients.subarray(this.#starts[next]),
        weights.subarray(next),
      );
      next += row.curvatureRows?.length ?? 0;
    });
    reduction.factor(this.#coefficients, weights, system.matrix);
    long.forEach((row, j) => row.addCurvature?.(point, multipliers[short.length + j], system.matrix, reduction.core));
    return system.factor(
      this.gradients,
      long.map((_, j) => multipliers[short.length + j] / slacks[short.length + j]),
    );
  }

  #shortTimes(vector: Vector, out: Vector): void {
    const [starts, variables, coefficients] = [this.#starts, this.#variables, this.#coefficients];
    for (let r = 0; r < this.short.length; r++) {
      let total = 0;
      for (let k = starts[r]; k < starts[r + 1]; k++) total += coefficients[k] * vector[variables[k]];
      out[r] = total;
    }
  }
}
