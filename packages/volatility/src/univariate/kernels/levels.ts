// The parts of a pass that treat every period alike: in SIMD, or else by the plain twins of assembly/levels.ts.
import { type Vector, lazyKernel } from "@tailfolio/core-linalg";
import type { VariancePath } from "@tailfolio/core-plugin";
import { fastExp } from "@tailfolio/core-stats";
import { wasm } from "../../generated/levels.js";
import { SERIES_MEGABYTES, rowsIn } from "./rows.js";

interface LevelExports {
  powers(at: number, stride: number, periods: number, delta: number): void;
  standardisePowers(at: number, stride: number, periods: number, delta: number): number;
  standardiseVariances(at: number, stride: number, periods: number): number;
}

const rowsOf = rowsIn(lazyKernel<LevelExports>(wasm, SERIES_MEGABYTES), 3);
/** Stands for the logarithm of zero, so that its product with a power of zero is zero. */
const LEAST_LOG = -709;

/** Writes ln |e| and |e|^delta. */
export function powersOf(residuals: Vector, delta: number, logSizes: Vector, powers: Vector): void {
  const kernel = rowsOf(residuals.length);
  if (!kernel) {
    for (let t = 0; t < residuals.length; t++)
      powers[t] = fastExp(delta * (logSizes[t] = Math.max(Math.log(Math.abs(residuals[t])), LEAST_LOG)));
    return;
  }
  const { exports, at, stride, rows } = kernel;
  rows[0].set(residuals);
  exports.powers(at, stride, residuals.length, delta);
  logSizes.set(rows[0]);
  powers.set(rows[1]);
}

/** Fills in the path from each deviation to the power delta, and writes their logarithms. Returns the sum of the log variances. */
export function standardisePowers(path: VariancePath, levels: Vector, delta: number, logDeviations: Vector): number {
  const { residuals, precisions, standardised } = path;
  const kernel = rowsOf(residuals.length);
  if (!kernel) {
    let logs = 0;
    for (let t = 0; t < residuals.length; t++) {
      logs += logDeviations[t] = Math.log(levels[t]) / delta;
      standardised[t] = residuals[t] * (precisions[t] = fastExp(-logDeviations[t]));
    }
    return 2 * logs;
  }
  const { exports, at, stride, rows } = kernel;
  rows[0].set(residuals);
  rows[1].set(levels);
  const logs = exports.standardisePowers(at, stride, residuals.length, delta);
  standardised.set(rows[0]);
  logDeviations.set(rows[1]);
  precisions.set(rows[2]);
  return 2 * logs;
}

/** Fills in the path from the variances, and returns the sum of their logarithms. */
export function standardiseVariances({ residuals, precisions, standardised }: VariancePath, variances: Vector): number {
  const kernel = rowsOf(residuals.length);
  if (kernel) {
    const { exports, at, stride, rows } = kernel;
    rows[0].set(residuals);
    rows[1].set(variances);
    const logs = exports.standardiseVariances(at, stride, residuals.length);
    standardised.set(rows[0]);
    precisions.set(rows[2]);
    return logs;
  }
  // A logarithm costs as much as the rest of a period, so it is taken of a running product.
  let product = 1;
  let logs = 0;
  for (let t = 0; t < residuals.length; t++) {
    standardised[t] = residuals[t] * (precisions[t] = 1 / Math.sqrt(variances[t]));
    product *= variances[t];
    if (variances[t] > 0 && product > 1e-150 && product < 1e150) continue;
    logs += Math.log(product);
    product = 1;
  }
  return logs + Math.log(product);
}
