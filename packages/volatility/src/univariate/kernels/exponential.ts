import { type Kernel, type Matrix, type Vector, lazyKernel, matrix } from "@tailfolio/core-linalg";
import { LOG_ROOT_TWO_PI, type LinearLimit } from "@tailfolio/core-stats";
import { wasm } from "../../generated/egarch.js";
import type { Coordinates } from "../coordinates.js";
import { INFORMING_PERIODS, fisherInformation, productsOver } from "../information.js";
import { normalLaw } from "../laws/normal.js";
import { REACH } from "../processes/exponential.js";
import type { KernelLikelihood } from "./kernel-likelihood.js";

interface EgarchExports {
  setParameters(mu: number, omega: number, alpha: number, gamma: number, beta: number): void;
  pass(at: number, periods: number, reach: number, out: number, stride: number, rows: number): void;
}

const egarchKernel = lazyKernel<EgarchExports>(wasm);

/** mu, omega, alpha, gamma, beta. */
const SLOPES = 5;
// What a pass writes. At 0: twice the likelihood's slopes.
const DEVIANCE = 5;
const NEXT_LEVEL = 6;
const ROWS = 8;
const ROW_LENGTH = SLOPES + 2;
const SERIES = ROWS + INFORMING_PERIODS * ROW_LENGTH;

/** For EGARCH(1,1) with normal innovations. */
export function exponentialLikelihood(
  coordinates: Coordinates,
  series: Vector,
  places: readonly number[],
): KernelLikelihood | undefined {
  const { process, law } = coordinates.specification;
  const kernel = process.name === "egarch" && law === normalLaw && !places.includes(-1) && egarchKernel();
  return kernel ? new ExponentialLikelihood(kernel, coordinates, series) : undefined;
}

class ExponentialLikelihood implements KernelLikelihood {
  readonly lower: Vector;
  readonly upper: Vector;
  readonly limits: readonly LinearLimit[];
  readonly #periods: number;
  readonly #memory: Vector;
  readonly #last = new Float64Array(SLOPES).fill(NaN);

  constructor(
    private readonly kernel: Kernel<EgarchExports>,
    private readonly coordinates: Coordinates,
    series: Vector,
  ) {
    ({ lower: this.lower, upper: this.upper, limits: this.limits } = coordinates);
    const length = SERIES + (this.#periods = series.length);
    const memory = (this.#memory = new Float64Array(kernel.reserve(kernel.base + 8 * length), kernel.base, length));
    const [centre, factor] = [coordinates.centre, 1 / coordinates.scale];
    for (let t = 0; t < series.length; t++) memory[SERIES + t] = (series[t] - centre) * factor;
  }

  evaluate(point: Vector, gradient: Vector): number {
    this.#run(point, 0);
    for (let i = 0; i < SLOPES; i++) gradient[i] = 0.5 * this.#memory[i];
    return -0.5 * this.#memory[DEVIANCE] - this.#periods * LOG_ROOT_TWO_PI;
  }

  information(point: Vector): Matrix {
    const stride = Math.ceil(this.#periods / INFORMING_PERIODS);
    const rows = Math.ceil(this.#periods / stride);
    this.#run(point, stride);
    const sampled = matrix(rows, ROW_LENGTH, this.#memory.subarray(ROWS, ROWS + rows * ROW_LENGTH));
    const products = productsOver(this.#periods, sampled);
    return fisherInformation(this.coordinates.specification, normalLaw.at([]), point, products);
  }

  nextVariance(point: Vector): number {
    if (point.some((value, i) => value !== this.#last[i])) this.#run(point, 0);
    return Math.exp(this.#memory[NEXT_LEVEL]) * this.coordinates.scale ** 2;
  }

  #run(point: Vector, stride: number): void {
    const { exports, base } = this.kernel;
    for (let i = 0; i < SLOPES; i++) this.#last[i] = point[i];
    exports.setParameters(point[0], point[1], point[2], point[3], point[4]);
    exports.pass(base + 8 * SERIES, this.#periods, REACH, base, stride, base + 8 * ROWS);
  }
}
