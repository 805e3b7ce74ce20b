import { type Vector, lazyKernel } from "@tailfolio/core-linalg";
import type { VariancePath } from "@tailfolio/core-plugin";
import { wasm } from "../../generated/adjoints.js";
import { SERIES_MEGABYTES, rowsIn } from "./rows.js";

type Pass = (at: number, stride: number, periods: number, io: number) => void;
type AdjointExports = Record<"quadratic" | "exponential" | "power", Pass>;

const [ROWS, SUMS] = [7, 6];
const rowsOf = rowsIn(lazyKernel<AdjointExports>(wasm, SERIES_MEGABYTES), ROWS, SUMS);
const sums = /* @__PURE__ */ new Float64Array(SUMS);

/**
 * A backward pass of assembly/adjoints.ts, which lists its coefficients and its sums. Those are good until the next call.
 * Nothing where the plain twin should run.
 */
export function runAdjoint(
  pass: keyof AdjointExports,
  { residuals, precisions, scratch }: VariancePath,
  slopes: Vector,
  coefficients: readonly number[],
): Vector | undefined {
  const kernel = rowsOf(residuals.length);
  if (!kernel) return undefined;
  const { exports, at, stride, rows, memory } = kernel;
  const io = (ROWS * stride) / 8;
  rows[0].set(slopes);
  rows[1].set(residuals);
  rows[2].set(precisions);
  for (let k = 0; k < (pass === "power" ? 4 : 1); k++) rows[3 + k].set(scratch[k]);
  for (let k = 0; k < coefficients.length; k++) memory[io + k] = coefficients[k];
  exports[pass](at, stride, residuals.length, at + 8 * io);
  slopes.set(rows[0]);
  for (let k = 0; k < SUMS; k++) sums[k] = memory[io + k];
  return sums;
}
