import { type Kernel, type Matrix, type Vector, lazyKernel, matrix } from "@tailfolio/core-linalg";
import type { FusedLikelihood, InnovationLaw, VariancePath } from "@tailfolio/core-plugin";
import { LOG_ROOT_TWO_PI } from "@tailfolio/core-stats";
import { wasm } from "../../generated/egarch.js";
import { isNormal } from "../laws/normal.js";
import { INFORMING_PERIODS, productsOver } from "../sampled-products.js";
import { SERIES_MEGABYTES, rowsIn } from "./rows.js";

/** The log variance stays this near that of the sample, so that an outlier cannot make it overflow. */
export const REACH = 20;

interface EgarchExports {
  setParameters(mu: number, omega: number, alpha: number, gamma: number, beta: number): void;
  pass(at: number, periods: number, reach: number, out: number, stride: number, rows: number): void;
  filter(at: number, stride: number, periods: number, first: number, floor: number, ceiling: number): number;
}

const egarchKernel = lazyKernel<EgarchExports>(wasm, SERIES_MEGABYTES);
/** An instance of its own, since a fused likelihood keeps its series in the other while a filter checks its peaks. */
const rowsOf = rowsIn(lazyKernel<EgarchExports>(wasm, SERIES_MEGABYTES), 3);

/** mu, omega, alpha, gamma, beta. */
const SLOPES = 5;
// What a pass writes. At 0: twice the likelihood's slopes.
const DEVIANCE = 5;
const NEXT_LEVEL = 6;
const ROWS = 8;
const ROW_LENGTH = SLOPES + 2;
const SERIES = ROWS + INFORMING_PERIODS * ROW_LENGTH;

/** `filter` for EGARCH(1,1) under any law, where `intercept` is omega - alpha E|z|. Nothing where the plain twin should run. */
export function filterExponential(
  { residuals, standardised, precisions, scratch }: VariancePath,
  state: Vector,
  [intercept, alpha, gamma, beta]: readonly number[],
): number | undefined {
  const kernel = rowsOf(residuals.length);
  if (!kernel) return undefined;
  const { exports, at, stride, rows, memory } = kernel;
  rows[0].set(residuals);
  exports.setParameters(0, intercept, alpha, gamma, beta);
  const logs = exports.filter(at, stride, residuals.length, state[0], state[2] - REACH, state[2] + REACH);
  standardised.set(rows[0]);
  scratch[0].set(rows[1]);
  precisions.set(rows[2]);
  state[0] = memory[stride / 8 + residuals.length];
  return logs;
}

/** For EGARCH(1,1) with normal innovations. */
export function exponentialLikelihood(
  series: Vector,
  centre: number,
  scale: number,
  law: InnovationLaw,
): FusedLikelihood | undefined {
  const kernel = isNormal(law) && egarchKernel();
  return kernel ? new ExponentialLikelihood(kernel, series, centre, scale) : undefined;
}

class ExponentialLikelihood implements FusedLikelihood {
  readonly #periods: number;
  readonly #memory: Vector;
  readonly #last = new Float64Array(SLOPES).fill(NaN);

  constructor(
    private readonly kernel: Kernel<EgarchExports>,
    series: Vector,
    centre: number,
    private readonly scale: number,
  ) {
    const length = SERIES + (this.#periods = series.length);
    const memory = (this.#memory = new Float64Array(kernel.reserve(kernel.base + 8 * length), kernel.base, length));
    const factor = 1 / scale;
    for (let t = 0; t < series.length; t++) memory[SERIES + t] = (series[t] - centre) * factor;
  }

  evaluate(point: Vector, gradient: Vector): number {
    this.#run(point, 0);
    for (let i = 0; i < SLOPES; i++) gradient[i] = 0.5 * this.#memory[i];
    return -0.5 * this.#memory[DEVIANCE] - this.#periods * LOG_ROOT_TWO_PI;
  }

  products(point: Vector): Matrix {
    const stride = Math.ceil(this.#periods / INFORMING_PERIODS);
    const rows = Math.ceil(this.#periods / stride);
    this.#run(point, stride);
    const sampled = matrix(rows, ROW_LENGTH, this.#memory.subarray(ROWS, ROWS + rows * ROW_LENGTH));
    return productsOver(this.#periods, sampled);
  }

  stateAfter(point: Vector): Vector {
    if (point.some((value, i) => value !== this.#last[i])) this.#run(point, 0);
    const shift = 2 * Math.log(this.scale);
    return Float64Array.of(this.#memory[NEXT_LEVEL] + shift, 0, Math.log(1 + point[0] * point[0]) + shift);
  }

  #run(point: Vector, stride: number): void {
    const { exports, base } = this.kernel;
    for (let i = 0; i < SLOPES; i++) this.#last[i] = point[i];
    exports.setParameters(point[0], point[1], point[2], point[3], point[4]);
    exports.pass(base + 8 * SERIES, this.#periods, REACH, base, stride, base + 8 * ROWS);
  }
}
