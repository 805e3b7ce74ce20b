import { type Vector, lazyKernel } from "@tailfolio/core-linalg";
import { wasm } from "../../generated/tangents.js";
import type { Coefficients } from "./recursion.js";

const tangentKernel = lazyKernel<{ carry(block: number, width: number, kinds: number): void }>(wasm);

// The rows of the block. Each kind of coefficient has three: what it multiplies, Q's slope in it, and the likelihood's.
const [SLOPES, TOTAL, DECAY] = [0, 1, 2];
const [INTERCEPT, MEMORY, LOADINGS] = [3, 6, 9];
const [TANGENT, SUM] = [1, 2];

/**
 * The slope of each entry of Q in its own coefficients, and the sums of those times the likelihood's slopes in Q.
 * Good until the next is made.
 */
export class Tangents {
  readonly #coefficients: Coefficients;
  readonly #width: number;
  readonly #block: Vector;
  readonly #carry: () => void;

  constructor(coefficients: Coefficients) {
    const { memory, loadings } = (this.#coefficients = coefficients);
    const width = (this.#width = (memory.length + 1) & ~1);
    const kinds = 2 + loadings.length;
    const length = width * (3 + 3 * kinds);
    const kernel = tangentKernel();
    const block = (this.#block = kernel
      ? new Float64Array(kernel.reserve(kernel.base + 8 * length), kernel.base, length).fill(0)
      : new Float64Array(length));
    this.#carry = kernel ? () => kernel.exports.carry(kernel.base, 8 * width, kinds) : () => carry(block, width);
    block.fill(1, INTERCEPT * width, (INTERCEPT + 1) * width).set(memory, DECAY * width);
  }

  /** Takes a period's Q and the likelihood's slopes in it. */
  collect(byQ: Vector, q: Vector): void {
    this.#block.set(byQ, SLOPES * this.#width);
    this.#block.set(q, MEMORY * this.#width);
  }

  /** Takes that period's news, and moves on. */
  hear(channels: readonly Vector[]): void {
    for (let c = 0; c < channels.length; c++) this.#block.set(channels[c], (LOADINGS + 3 * c) * this.#width);
    this.#carry();
  }

  /** The slope in the first Q is memory^t, which is 1 - (1 - memory) times that in the intercept. */
  slopes(): Coefficients {
    const { memory, loadings } = this.#coefficients;
    const copyOf = (row: number): Vector => this.#block.slice(row * this.#width, row * this.#width + memory.length);
    const intercept = copyOf(INTERCEPT + SUM);
    return {
      intercept,
      memory: copyOf(MEMORY + SUM),
      loadings: loadings.map((_, c) => copyOf(LOADINGS + 3 * c + SUM)),
      initial: copyOf(TOTAL).map((total, k) => total - (1 - memory[k]) * intercept[k]),
    };
  }
}

function carry(block: Vector, width: number): void {
  for (let k = 0; k < width; k++) {
    const slope = block[SLOPES * width + k];
    const decay = block[DECAY * width + k];
    block[TOTAL * width + k] += slope;
    for (let source = INTERCEPT * width + k; source < block.length; source += 3 * width) {
      const tangent = block[source + TANGENT * width];
      block[source + SUM * width] += slope * tangent;
      block[source + TANGENT * width] = block[source] + decay * tangent;
    }
  }
}
