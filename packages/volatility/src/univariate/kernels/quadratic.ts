import { type Kernel, type Matrix, type Vector, lazyKernel, matrix } from "@tailfolio/core-linalg";
import type { FusedLikelihood, InnovationLaw } from "@tailfolio/core-plugin";
import { LOG_ROOT_TWO_PI } from "@tailfolio/core-stats";
import { wasm } from "../../generated/garch.js";
import { isNormal } from "../laws/normal.js";
import { isStudent, studentTotals } from "../laws/student.js";
import { SERIES_MEGABYTES } from "./rows.js";

interface GarchExports {
  pair(from: number, to: number, periods: number, centre: number, scale: number): void;
  setParameters(mu: number, omega: number, alpha: number, gamma: number, beta: number, nu: number): void;
  varianceAfter(at: number, steps: number, variance: number): number;
  pass(
    at: number,
    steps: number,
    first: number,
    second: number,
    block: number,
    out: number,
    products: number,
    asymmetric: boolean,
  ): void;
}

const garchKernel = lazyKernel<GarchExports>(wasm, SERIES_MEGABYTES);

/** mu, omega, alpha, gamma, beta. */
const SLOPES = 5;
// What a pass writes for the first lane; the second lane's follows each. At 0: twice the likelihood's slopes.
const END_SLOPES = 10;
const BY_LEVEL = 20;
const END_VARIANCE = 22;
const SQUARES = 24;
/** A product as its mantissa and, two places on, its exponent. */
const VARIANCES = 26;
const KERNELS = 30;
const PRODUCTS = 34;
const PAIRS = PRODUCTS + (SLOPES + 2) * (SLOPES + 3);
const MAX_BLOCK = 16;

/** For GARCH and GJR with one lag and normal or t innovations. `places` says where each of the five is in a point, or -1. */
export function quadraticLikelihood(
  series: Vector,
  centre: number,
  scale: number,
  law: InnovationLaw,
  places: readonly number[],
): FusedLikelihood | undefined {
  const kernel = (isNormal(law) || isStudent(law)) && garchKernel();
  return kernel ? new QuadraticLikelihood(kernel, series, centre, scale, isStudent(law), places) : undefined;
}

/**
 * The two halves of the series run side by side. The slopes of the variance are linear in those that a stretch starts
 * with, so each starts from zero and what it inherits is added afterwards.
 */
class QuadraticLikelihood implements FusedLikelihood {
  readonly #periods: number;
  readonly #memory: Vector;
  readonly #places: readonly number[];
  readonly #inherited = new Float64Array(SLOPES);
  readonly #slopes = new Float64Array(SLOPES);
  readonly #byShape = new Float64Array(1);
  readonly #last: Vector;
  #beta = 0;
  #squares = 0;
  #logVariances = 0;
  #logKernels = 0;
  #variance = 0;

  constructor(
    private readonly kernel: Kernel<GarchExports>,
    series: Vector,
    centre: number,
    private readonly scale: number,
    private readonly student: boolean,
    places: readonly number[],
  ) {
    this.#places = places;
    this.#last = new Float64Array(Math.max(...places) + 1 + Number(student));
    const periods = (this.#periods = series.length);
    const staging = PAIRS + periods + 1;
    this.#memory = new Float64Array(
      kernel.reserve(kernel.base + 8 * (staging + periods)),
      kernel.base,
      staging + periods,
    );
    this.#memory.set(series, staging);
    kernel.exports.pair(kernel.base + 8 * staging, kernel.base + 8 * PAIRS, periods, centre, scale);
  }

  evaluate(point: Vector, gradient: Vector): number {
    const nu = this.#run(point, MAX_BLOCK, false);
    for (let k = 0; k < SLOPES; k++) if (this.#places[k] >= 0) gradient[this.#places[k]] = 0.5 * this.#slopes[k];
    if (nu === 0) return -0.5 * (this.#logVariances + this.#squares) - this.#periods * LOG_ROOT_TWO_PI;
    const value = studentTotals(nu, this.#periods, this.#logKernels, -this.#squares, this.#byShape);
    gradient[point.length - 1] = -nu * nu * this.#byShape[0];
    return value - 0.5 * this.#logVariances;
  }

  /** From a few hundred periods, evenly spaced. */
  products(point: Vector): Matrix {
    const memory = this.#memory.fill(0, PRODUCTS, PAIRS);
    this.#run(point, Math.min(Math.ceil(this.#periods / 200), MAX_BLOCK), true);
    const size = point.length + 2;
    const places = [...this.#places, size - 2, size - 1];
    const products = matrix(size, size);
    const factor = this.#periods / (memory[PAIRS - 2] + memory[PAIRS - 1]);
    for (let a = 0, k = PRODUCTS; a < places.length; a++) {
      for (let b = 0; b <= a; b++, k += 2) {
        const i = places[a],
          j = places[b];
        if (i >= 0 && j >= 0)
          products.data[i * size + j] = products.data[j * size + i] = factor * (memory[k] + memory[k + 1]);
      }
    }
    return products;
  }

  stateAfter(point: Vector): Vector {
    if (point.some((value, i) => value !== this.#last[i])) this.#run(point, MAX_BLOCK, false);
    return Float64Array.of(this.#variance * this.scale ** 2, 0);
  }

  /** Returns nu, or 0 for the normal law. */
  #run(point: Vector, block: number, inform: boolean): number {
    const { exports, base } = this.kernel;
    const [places, inherited] = [this.#places, this.#inherited];
    const asymmetric = places[3] >= 0;
    const mu = point[0],
      omega = point[1],
      alpha = point[2];
    const gamma = asymmetric ? point[3] : 0;
    const beta = (this.#beta = places[4] >= 0 ? point[places[4]] : 0);
    const nu = this.student ? 1 / point[point.length - 1] : 0;
    exports.setParameters(mu, omega, alpha, gamma, beta, nu);
    // The series has mean 0 and variance 1.
    const meanSquare = 1 + mu * mu;
    const persistence = alpha + 0.5 * gamma + beta;
    const first = omega + persistence * meanSquare;
    inherited[0] = 2 * mu * persistence;
    inherited[1] = 1;
    inherited[2] = inherited[4] = meanSquare;
    inherited[3] = 0.5 * meanSquare;
    for (let k = 0; k < SLOPES; k++) this.#slopes[k] = 0;
    for (let i = 0; i < point.length; i++) this.#last[i] = point[i];
    this.#squares = this.#logVariances = this.#logKernels = 0;
    const [pairs, half] = [base + 8 * PAIRS, this.#periods >> 1];
    // The second half's first variance needs only the periods whose weight is above rounding.
    const remembered = Math.min(Math.ceil(40 / (1 - beta)), half);
    const second = exports.varianceAfter(pairs + 16 * (half - remembered), remembered, first);
    exports.pass(pairs, half, first, second, block, base, inform ? base + 8 * PRODUCTS : 0, asymmetric);
    this.#join(0, nu);
    this.#join(1, nu);
    if (this.#periods % 2 === 0) return nu;
    exports.pass(pairs + 16 * half, 1, this.#variance, this.#variance, 1, base, 0, asymmetric);
    this.#join(0, nu);
    return nu;
  }

  /** An inherited slope decays as beta^t, which is 1 - (1 - beta) times the stretch's own slope in omega. */
  #join(lane: number, nu: number): void {
    const memory = this.#memory;
    const inherited = this.#inherited;
    const reach = memory[BY_LEVEL + lane] - (1 - this.#beta) * memory[2 + lane];
    const left = 1 - (1 - this.#beta) * memory[END_SLOPES + 2 + lane];
    for (let k = 0; k < SLOPES; k++) {
      this.#slopes[k] += memory[2 * k + lane] + reach * inherited[k];
      inherited[k] = memory[END_SLOPES + 2 * k + lane] + left * inherited[k];
    }
    this.#squares += memory[SQUARES + lane];
    this.#logVariances += Math.log(memory[VARIANCES + lane]) + Math.LN2 * memory[VARIANCES + 2 + lane];
    if (nu > 0) this.#logKernels += Math.log(memory[KERNELS + lane]) + Math.LN2 * memory[KERNELS + 2 + lane];
    this.#variance = memory[END_VARIANCE + lane];
  }
}
