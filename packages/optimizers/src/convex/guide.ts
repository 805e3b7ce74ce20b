import {
  type Matrix,
  type Vector,
  cholesky,
  dot,
  matrix,
  multiplyTransposedVector,
  multiplyVector,
  row,
} from "@tailfolio/core-linalg";
import type { Oracle } from "./builder.js";
import { ONE } from "./model.js";

/**
 * An oracle whose parts are linear in z, which is `ONE` and the weights. Cutting planes alone close in slowly on a
 * function of many weights, so a parabola fitted to its slopes leads the way, and the planes only prove the result.
 */
export class Guide {
  #curvature: Matrix;

  /** `parts` has a row over z for each of the oracle's. */
  constructor(
    readonly oracle: Oracle,
    private readonly parts: Matrix,
  ) {
    this.#curvature = matrix(parts.columns, parts.columns);
  }

  /** The coefficients, on z, of the plane that touches the function at `z`. */
  planeAt(z: Vector): Vector {
    const values = multiplyVector(this.parts, z);
    const slopes = new Float64Array(values.length);
    const level = this.oracle.value(values, slopes);
    const plane = multiplyTransposedVector(this.parts, slopes);
    plane[ONE] += level - dot(plane, z);
    return plane;
  }

  /** The planes at a step of `radius` along each weight. */
  planesAround(z: Vector, radius: number): Vector[] {
    return Array.from({ length: z.length - 1 }, (_, i) =>
      this.planeAt(z.map((value, k) => (k === i + 1 ? value + radius : value))),
    );
  }

  /** Differences the slopes over `radius`, which sees across the kinks of a function that has many. */
  learnCurvature(z: Vector, radius: number): void {
    const [above, below, n] = [this.planesAround(z, radius), this.planesAround(z, -radius), z.length - 1];
    const inner = matrix(n, n);
    let largest = 0;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++)
        inner.data[i * n + j] = (above[i][j + 1] - below[i][j + 1] + above[j][i + 1] - below[j][i + 1]) / (4 * radius);
      largest = Math.max(largest, inner.data[i * n + i]);
    }
    // A risk is flat along the weights themselves, a direction that the budget closes anyway.
    for (let k = 0; k < n * n; k++) inner.data[k] += largest;
    let ridge = 1e-4 * (largest || this.oracle.size);
    for (let tries = 0; tries < 40 && (tries === 0 || !cholesky(inner)); tries++, ridge *= 2)
      for (let i = 0; i < n; i++) inner.data[i * n + i] += ridge;
    for (let i = 0; i < n; i++) row(this.#curvature, i + 1).set(row(inner, i), 1);
  }

  /** The F for which z' F z / `ONE` is the parabola about `centre` with this plane. */
  parabola(centre: Vector, plane: Vector): Matrix {
    const { rows: n, data } = this.#curvature;
    const form = matrix(
      n,
      n,
      data.map((value) => value / 2),
    );
    const pull = multiplyVector(form, centre);
    for (let k = 0; k < n; k++) {
      form.data[k] += plane[k] / 2 - pull[k];
      form.data[k * n] += plane[k] / 2 - pull[k];
    }
    form.data[0] += dot(pull, centre);
    return form;
  }
}
