import type { Vector } from "@tailfolio/core-linalg";

/** Inverts symmetric matrices listed as `allEntries`, by Goodnight's (1979) sweep of the lower triangle. */
export class SymmetricInverter {
  readonly #work: Vector;
  readonly #pivots: Vector;

  constructor(private readonly size: number) {
    this.#work = new Float64Array(size * size);
    this.#pivots = new Float64Array(size);
  }

  /** Returns the log determinant of the matrix scaled to a unit diagonal, or NaN if it is not positive definite. */
  invert(entries: Vector, inverse: Vector): number {
    const { size: n } = this;
    const [a, column] = [this.#work, this.#pivots];
    for (let i = 0, k = n; i < n; i++) {
      for (let j = 0; j < i; j++) a[i * n + j] = entries[k++];
      a[i * n + i] = entries[i];
    }
    let determinant = 1;
    for (let p = 0; p < n; p++) {
      for (let j = 0; j < n; j++) column[j] = j < p ? a[p * n + j] : a[j * n + p];
      const pivot = column[p];
      if (!(pivot > 0)) return NaN;
      determinant *= pivot / entries[p];
      const reciprocal = 1 / pivot;
      for (let i = 0; i < n; i++) {
        const factor = column[i] * reciprocal;
        for (let j = 0, k = i * n; j <= i; j++, k++) a[k] -= factor * column[j];
      }
      for (let j = 0; j < n; j++) a[j < p ? p * n + j : j * n + p] = column[j] * reciprocal;
      a[p * n + p] = -reciprocal;
    }
    for (let i = 0, k = n; i < n; i++) {
      for (let j = 0; j < i; j++) inverse[k++] = -a[i * n + j];
      inverse[i] = -a[i * n + i];
    }
    return Math.log(determinant);
  }
}
