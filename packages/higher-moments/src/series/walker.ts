import type { Vector } from "@tailfolio/core-linalg";
import type { SeriesWalker } from "@tailfolio/core-plugin";
import type { Random } from "@tailfolio/core-stats";
import { type Shape, stepShape } from "./shape-process.js";

/** The standard deviation of the normal law that proposes draws. */
const WIDTH = 2;
const NARROWING = 0.25 * (1 - 1 / (WIDTH * WIDTH));
/** Bounds on |He_3| and |He_4| times exp(-NARROWING z²), the root of the ratio of the two normal densities. */
const [MOST_THIRD, MOST_FOURTH] = [3.4, 8.34];

/** GARCHSK or GJRSK along a simulated path. `base` follows the model's location and h. */
export class ShapeWalker implements SeriesWalker {
  mean = 0;
  variance = 0;
  readonly #shape = new Float64Array(2);

  constructor(
    private readonly base: SeriesWalker,
    private readonly coefficients: Vector,
    private readonly first: Shape,
  ) {
    this.restart();
  }

  /** By rejection: inverting the cdf would cost a hundred times as much. */
  draw(random: Random): number {
    const [a, b] = [this.#shape[0] / 6, (this.#shape[1] - 3) / 24];
    const most = 1 + MOST_THIRD * Math.abs(a) + MOST_FOURTH * Math.abs(b);
    if (!(most < Infinity)) return NaN;
    for (;;) {
      const z = WIDTH * random.normal();
      const square = z * z;
      const psi = 1 + a * z * (square - 3) + b * (square * (square - 6) + 3);
      const height = (psi * Math.exp(-NARROWING * square)) / most;
      if (random.uniform() < height * height) return this.base.mean + Math.sqrt(this.base.variance) * z;
    }
  }

  observe(value: number, random: Random): void {
    const { base } = this;
    stepShape(this.coefficients, this.#shape, (value - base.mean) / Math.sqrt(base.variance));
    base.observe(value, random);
    this.#look();
  }

  restart(): void {
    this.base.restart();
    this.#shape[0] = this.first.skewness;
    this.#shape[1] = this.first.kurtosis;
    this.#look();
  }

  /** The first two moments of the squared expansion. */
  #look(): void {
    const [a, b] = [this.#shape[0] / 6, (this.#shape[1] - 3) / 24];
    const total = 1 + 6 * a * a + 24 * b * b;
    const mean = (48 * a * b) / total;
    this.mean = this.base.mean + Math.sqrt(this.base.variance) * mean;
    this.variance = this.base.variance * (1 + (36 * a * a + 192 * b * b) / total - mean * mean);
  }
}
