import { multiplyVector } from "./matrix-vector.js";
import type { Matrix } from "./matrix.js";
import { type Vector, dot } from "./vector.js";

/**
 * The BFGS update of a Hessian, in place, from a step and the gradient's change over it. Powell's damping keeps it
 * positive definite (Nocedal and Wright 2006, procedure 18.2). It overwrites `change`, and `work` if given.
 */
export function updateHessian(hessian: Matrix, step: Vector, change: Vector, work?: Vector): void {
  const { rows: n, data } = hessian;
  const expected = multiplyVector(hessian, step, work);
  const expectedCurvature = dot(step, expected);
  if (!(expectedCurvature > 0)) return;
  let curvature = dot(step, change);
  if (curvature < 0.2 * expectedCurvature) {
    const share = (0.8 * expectedCurvature) / (expectedCurvature - curvature);
    for (let i = 0; i < n; i++) change[i] = share * change[i] + (1 - share) * expected[i];
    curvature = 0.2 * expectedCurvature;
  }
  for (let i = 0; i < n; i++) {
    const gained = change[i] / curvature;
    const lost = expected[i] / expectedCurvature;
    for (let j = 0; j <= i; j++) data[j * n + i] = data[i * n + j] += gained * change[j] - lost * expected[j];
  }
}
