import { type Vector, lazyKernel } from "@tailfolio/core-linalg";
import { wasm } from "../../generated/tangents.js";
import { type Coefficients, nextQ } from "./recursion.js";

const tangentKernel = lazyKernel<{ carry(block: number, width: number, channels: number): void }>(wasm);

// The rows of the block. Each kind of coefficient has four: itself, what it multiplies, Q's slope in it, and the likelihood's.
const [SLOPES, TOTAL] = [0, 1];
const [INTERCEPT, MEMORY, LOADINGS] = [2, 6, 10];
const [SOURCE, TANGENT, SUM, KIND] = [1, 2, 3, 4];

/**
 * Q, the slope of each of its entries in its own coefficients, and the sums of those times the likelihood's slopes in Q.
 * Good until the next is made.
 */
export class Tangents {
  readonly q: Vector;
  /** To be given the likelihood's slopes in the present Q. */
  readonly byQ: Vector;
  readonly #coefficients: Coefficients;
  readonly #width: number;
  readonly #block: Vector;
  readonly #carry: (channels: readonly Vector[]) => void;

  constructor(coefficients: Coefficients) {
    const { intercept, memory, loadings, initial } = (this.#coefficients = coefficients);
    const width = (this.#width = (memory.length + 1) & ~1);
    const length = width * (LOADINGS + KIND * loadings.length);
    const kernel = tangentKernel();
    const block = (this.#block = kernel
      ? new Float64Array(kernel.reserve(kernel.base + 8 * length), kernel.base, length).fill(0)
      : new Float64Array(length));
    [intercept, memory, ...loadings].forEach((values, kind) => this.#row(INTERCEPT + KIND * kind).set(values));
    this.#row(INTERCEPT + SOURCE).fill(1);
    this.byQ = this.#row(SLOPES);
    this.q = this.#row(MEMORY + SOURCE);
    this.q.set(initial);
    this.#carry = kernel
      ? () => kernel.exports.carry(kernel.base, 8 * width, loadings.length)
      : (channels) => {
          carry(block, width);
          nextQ(this.q, coefficients, channels);
        };
  }

  /** Takes the period's news, and moves on. */
  hear(channels: readonly Vector[]): void {
    for (let c = 0; c < channels.length; c++)
      this.#block.set(channels[c], (LOADINGS + KIND * c + SOURCE) * this.#width);
    this.#carry(channels);
  }

  /** The slope in the first Q is memory^t, which is 1 - (1 - memory) times that in the intercept. */
  slopes(): Coefficients {
    const { memory, loadings } = this.#coefficients;
    const intercept = this.#row(INTERCEPT + SUM).slice();
    return {
      intercept,
      memory: this.#row(MEMORY + SUM).slice(),
      loadings: loadings.map((_, c) => this.#row(LOADINGS + KIND * c + SUM).slice()),
      initial: this.#row(TOTAL).map((total, k) => total - (1 - memory[k]) * intercept[k]),
    };
  }

  #row(row: number): Vector {
    return this.#block.subarray(row * this.#width, row * this.#width + this.#coefficients.memory.length);
  }
}

function carry(block: Vector, width: number): void {
  for (let k = 0; k < width; k++) {
    const slope = block[SLOPES * width + k];
    const decay = block[MEMORY * width + k];
    block[TOTAL * width + k] += slope;
    for (let at = INTERCEPT * width + k; at < block.length; at += KIND * width) {
      const tangent = block[at + TANGENT * width];
      block[at + SUM * width] += slope * tangent;
      block[at + TANGENT * width] = block[at + SOURCE * width] + decay * tangent;
    }
  }
}
