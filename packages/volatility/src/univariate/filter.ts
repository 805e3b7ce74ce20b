import type { Vector } from "@tailfolio/core-linalg";
import type { Random } from "@tailfolio/core-stats";
import { type Path, emptyPath } from "./processes/process.js";
import type { Parts } from "./specification.js";

let onePeriod: Path | undefined;

/** Moves a recursion's state over one residual. */
export function step({ recursion }: Parts, state: Vector, residual: number): void {
  onePeriod ??= emptyPath(1);
  onePeriod.residuals[0] = residual;
  recursion.filter(onePeriod, state);
}

/** A model between two periods: all that it remembers of the past. */
export class Filter {
  /** The last returns, as many as the mean has lags. */
  readonly #recent: Vector;

  /** Keeps `state`. */
  constructor(
    private readonly parts: Parts,
    private readonly state: Vector,
    history: Vector,
  ) {
    const { mu, ar } = parts.mean;
    this.#recent = ar.map((_, k) => history[history.length - ar.length + k] ?? mu);
  }

  /** Of the coming period. */
  get mean(): number {
    return this.parts.mean.at(this.#recent, this.#recent.length);
  }

  get variance(): number {
    return this.parts.recursion.varianceOf(this.state[0]);
  }

  copy(): Filter {
    return new Filter(this.parts, this.state.slice(), this.#recent);
  }

  observe(value: number): void {
    step(this.parts, this.state, value - this.mean);
    this.#remember(value);
  }

  simulate(periods: number, random: Random): Vector {
    const values = new Float64Array(periods);
    for (let t = 0; t < periods; t++)
      this.observe((values[t] = this.mean + Math.sqrt(this.variance) * this.parts.innovations.sample(random)));
    return values;
  }

  /**
   * The mean and variance of each coming return. The variance of a shock is that of the expected level, which is the
   * expected variance where the level is the variance. An autoregression adds the echoes of earlier shocks.
   */
  expect(horizon: number, decay: () => Vector): { means: Vector; variances: Vector } {
    const { mean, recursion } = this.parts;
    const ahead = this.copy();
    const [means, shocks] = [new Float64Array(horizon), new Float64Array(horizon)];
    for (let t = 0; t < horizon; t++) {
      if (t > 0) ahead.#drift(decay());
      ahead.#remember((means[t] = ahead.mean));
      shocks[t] = recursion.varianceOf(ahead.state[0]);
    }
    if (mean.ar.length === 0) return { means, variances: shocks };
    const response = mean.impulseResponse(horizon);
    const variances = shocks.map((_, t) =>
      shocks.subarray(0, t + 1).reduce((total, shock, s) => total + response[t - s] ** 2 * shock, 0),
    );
    return { means, variances };
  }

  #drift(decay: Vector): void {
    const { state } = this;
    const level = state[0];
    for (let k = 0; k < decay.length; k++) state[k] = state[k + 1] + decay[k] * level;
    state[0] += this.parts.recursion.omega;
  }

  #remember(value: number): void {
    const recent = this.#recent;
    if (recent.length > 0) recent.copyWithin(0, 1)[recent.length - 1] = value;
  }
}
