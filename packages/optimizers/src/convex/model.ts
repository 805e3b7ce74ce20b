// A convex programme as plain data: what `ProgrammeBuilder` writes and the interior-point method reads.
import type { Matrix, Vector } from "@tailfolio/core-linalg";
import type { Curve, Expression } from "@tailfolio/core-plugin";

/** A sum of coefficient times variable. A variable may appear twice. */
export class Terms implements Expression {
  declare readonly isExpression: true;
  constructor(
    readonly variables: readonly number[],
    readonly coefficients: readonly number[],
  ) {}

  at(point: ArrayLike<number>): number {
    let total = 0;
    for (let k = 0; k < this.variables.length; k++) total += this.coefficients[k] * point[this.variables[k]];
    return total;
  }
}

/**
 * The variable that every constant multiplies. It is held at 1, except under a ratio, where letting it move turns the
 * ratio into one convex programme (Charnes and Cooper 1962). The weights that are free to move follow it.
 */
export const ONE = 0;

export interface Variable {
  /**
   * An `image` is a dense linear function of `ONE` and the weights, as a scenario's return is. A `local` variable is in
   * a few short rows, so it is eliminated cheaply. The rest are `core`, and only their number is paid for in cubes.
   */
  readonly kind: "core" | "image" | "local";
  readonly image?: Vector;
  readonly start: number;
}

/** `terms` >= `least`. */
export interface Row {
  readonly terms: Terms;
  readonly least: number;
  /** A typical size of its slack. */
  readonly size: number;
  /** It bears on the objective by itself, as a cap does, and not as one of many. */
  readonly alone?: boolean;
}

/** The variable `bound` is at least a smooth convex function that is divided by the positive variable `scale`. */
interface Epigraph {
  readonly bound: number;
  readonly scale: number;
  readonly size: number;
}

/** The sum of coefficient times scale times curve(part / scale). */
export interface CurvedSum extends Epigraph {
  readonly curve: Curve;
  readonly parts: readonly Terms[];
  readonly coefficients: ArrayLike<number>;
}

/** z' `form` z / scale, where z is `ONE` and the weights. */
export interface Quadratic extends Epigraph {
  readonly form: Matrix;
}

export interface Model {
  /** `ONE` and the free weights. */
  readonly width: number;
  readonly variables: readonly Variable[];
  readonly rows: readonly Row[];
  /** Held at their `least`. They have no local variable. */
  readonly equalities: readonly Row[];
  readonly curvedSums: readonly CurvedSum[];
  readonly quadratics: readonly Quadratic[];
  /** What is minimised, scaled to a size of about 1. */
  readonly objective: Terms;
}

/** A row with more terms than this is kept out of the sparse matrix. */
export const LONGEST_SHORT_ROW = 12;
