import type { Vector } from "@tailfolio/core-linalg";
import type { Recursion, SeriesWalker } from "@tailfolio/core-plugin";
import type { Distribution, Random } from "@tailfolio/core-stats";
import type { Parts } from "./specification.js";

export const varianceIn = (recursion: Recursion, state: Vector): number =>
  recursion.variance ? recursion.variance(state) : state[0];

/** All that a model remembers of the past. */
export interface Memory {
  /** Of the variance process. */
  readonly state: Vector;
  /** Of the mean equation. */
  readonly recent: Vector;
  /** The last row of side data. */
  readonly side: Vector;
}

/** A model between two periods, which moves in place. */
export class Filter implements SeriesWalker, Memory {
  /** Of the coming period. */
  mean = 0;
  variance = 0;
  readonly state: Vector;
  readonly recent: Vector;
  readonly side: Vector;
  /** The process's part of `side`. */
  readonly own: Vector;
  #centre = 0;

  /** Works on copies of what it starts from. */
  constructor(
    readonly parts: Parts,
    private readonly from: Memory,
  ) {
    this.state = from.state.slice();
    this.recent = from.recent.slice();
    const side = (this.side = from.side.slice());
    this.own = side.length === 0 ? side : side.subarray(parts.mean.terms.regressors.length);
    this.#look();
  }

  get innovations(): Distribution {
    return this.parts.shocks.distribution;
  }

  /** Good for `periods` periods, if they are given. */
  copy(periods?: number): Filter {
    const { parts, state, recent, side } = this;
    const short = periods === undefined ? undefined : parts.recursion.shorten?.(state, periods);
    return new Filter(parts, { state: short ?? state, recent, side });
  }

  restart(): void {
    const { state, recent, side, from } = this;
    for (let k = 0; k < state.length; k++) state[k] = from.state[k];
    for (let k = 0; k < recent.length; k++) recent[k] = from.recent[k];
    for (let k = 0; k < side.length; k++) side[k] = from.side[k];
    this.#look();
  }

  draw(random: Random): number {
    return this.mean + Math.sqrt(this.variance) * this.parts.shocks.sample(random);
  }

  observe(value: number, random: Random): void {
    this.parts.recursion.measurement?.draw(this.state, value - this.mean, random, this.own);
    this.pass(value);
  }

  /** Takes the side data of the coming period, which starts at `at`. */
  read(rows: Vector, at: number): void {
    for (let k = 0; k < this.side.length; k++) this.side[k] = rows[at + k];
  }

  /** Moves past a period with this return, and the side data that it holds. */
  pass(value: number): void {
    const residual = value - this.mean;
    this.parts.recursion.step(this.state, residual, this.own);
    if (this.recent.length > 0) this.parts.mean.remember(this.recent, value - this.#centre, residual);
    this.#look();
  }

  /** Moves past a period whose return is its mean, while `move` changes the state. */
  skip(move: (filter: Filter) => void): void {
    move(this);
    this.parts.mean.remember(this.recent, this.mean - this.#centre, 0);
    this.#look();
  }

  simulate(periods: number, random: Random): Vector {
    const values = new Float64Array(periods);
    for (let t = 0; t < periods; t++) this.observe((values[t] = this.draw(random)), random);
    return values;
  }

  #look(): void {
    const { mean, recursion } = this.parts;
    this.variance = varianceIn(recursion, this.state);
    this.#centre = mean.centre(this.side, 0, this.variance);
    this.mean = this.#centre + mean.echo(this.recent);
  }
}
