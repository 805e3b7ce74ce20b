import { type Vector, lazyKernel } from "@tailfolio/core-linalg";
import { wasm } from "../../generated/laws.js";
import { SERIES_MEGABYTES, rowsIn } from "./rows.js";

interface LawExports {
  twoPiece(
    kind: number,
    at: number,
    periods: number,
    nu: number,
    logWidth: number,
    scale: number,
    shift: number,
    lambda: number,
    out: number,
  ): void;
  noncentral(
    at: number,
    periods: number,
    nu: number,
    noncentrality: number,
    mean: number,
    deviation: number,
    series: number,
    terms: number,
    out: number,
  ): void;
}

/** How many sums a law's kernel writes. */
export const SUMS = 5;
/** Room for the sums, and for the longest expansion of a noncentral t. */
const rowsOf = rowsIn(lazyKernel<LawExports>(wasm, SERIES_MEGABYTES), 1, 256);

/**
 * Runs a kernel that turns values into their slopes, and copies out its sums. `constants` follow the sums in its memory.
 * False where the plain twin should run.
 */
export function runLawKernel(
  values: Vector,
  slopes: Vector,
  sums: Vector,
  run: (exports: LawExports, at: number, out: number) => void,
  constants?: Vector,
): boolean {
  const kernel = rowsOf(values.length);
  if (!kernel) return false;
  const { exports, at, stride, rows, memory } = kernel;
  rows[0].set(values);
  if (constants) memory.set(constants, stride / 8 + SUMS);
  run(exports, at, at + stride);
  slopes.set(rows[0]);
  for (let k = 0; k < SUMS; k++) sums[k] = memory[stride / 8 + k];
  return true;
}
