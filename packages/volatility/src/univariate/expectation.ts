import type { Vector } from "@tailfolio/core-linalg";
import { lazy } from "@tailfolio/core-plugin";
import { type Filter, varianceIn } from "./filter.js";
import type { Parts } from "./specification.js";

const [NODES, NODE_STEP] = [64, 0.125];
/** After this many periods, a shock to a state of several entries is left mostly in the slowest. */
const SETTLING = 250;

/**
 * What a model does on average: by its recursion's own formulas, or else by quadrature over its law. The expected state
 * gives the expected variance exactly where the recursion is linear in the state, and the state is the variance.
 */
export class Expectation {
  readonly persistence: () => number | undefined;
  readonly longRunVariance: () => number;
  readonly #nodes = lazy(() => nodesOf(this.parts));

  /** `typical` is a variance of the right size, and `side` the process's side data, which is held where it is. */
  constructor(
    private readonly parts: Parts,
    private readonly typical: number,
    private readonly side: Vector,
  ) {
    const { recursion } = parts;
    this.persistence = lazy(() => (recursion.persistence ? recursion.persistence() : this.#decay()));
    this.longRunVariance = lazy(() => recursion.longRunVariance?.() ?? this.#settle());
  }

  /** The mean and variance of each coming return. A moving average or an autoregression adds the echoes of earlier shocks. */
  after(end: Filter, horizon: number): { means: Vector; variances: Vector } {
    const ahead = end.copy(horizon);
    const [means, shocks] = [new Float64Array(horizon), new Float64Array(horizon)];
    for (let t = 0; t < horizon; t++) {
      if (t > 0) ahead.skip(({ state, own }) => this.#drift(state, own));
      means[t] = ahead.mean;
      shocks[t] = ahead.variance;
    }
    if (ahead.recent.length === 0) return { means, variances: shocks };
    const response = this.parts.mean.impulseResponse(horizon);
    const variances = shocks.map((_, t) =>
      shocks.subarray(0, t + 1).reduce((total, shock, s) => total + response[t - s] ** 2 * shock, 0),
    );
    return { means, variances };
  }

  #drift(state: Vector, side: Vector = this.side): void {
    const { recursion } = this.parts;
    if (recursion.drift) return recursion.drift(state, side);
    const { values, weights } = this.#nodes();
    const [before, moved] = [state.slice(), state.slice()];
    const deviation = Math.sqrt(varianceIn(recursion, state));
    state.fill(0);
    for (let node = 0; node < NODES; node++) {
      moved.set(before);
      recursion.step(moved, deviation * values[node], side);
      for (let k = 0; k < state.length; k++) state[k] += weights[node] * moved[k];
    }
  }

  /** The variances of two neighbouring periods, on the expected path from `variance`. */
  #later(variance: number): [number, number] {
    const { recursion } = this.parts;
    const state = recursion.start(variance, this.side);
    for (let t = 0; t < (state.length === 1 ? 0 : SETTLING); t++) this.#drift(state);
    const first = varianceIn(recursion, state);
    this.#drift(state);
    return [first, varianceIn(recursion, state)];
  }

  /** How fast two expected paths close, for as long as their gap is above rounding. */
  #decay(): number {
    const { recursion } = this.parts;
    const states = [1, 1.01].map((factor) => recursion.start(factor * this.typical, this.side));
    const gap = (): number => varianceIn(recursion, states[1]) - varianceIn(recursion, states[0]);
    let ratio = 0;
    for (let t = 0; t < (states[0].length === 1 ? 1 : SETTLING); t++) {
      const before = gap();
      if (!(Math.abs(before) > 1e-9 * this.typical)) break;
      for (const state of states) this.#drift(state);
      ratio = gap() / before;
    }
    return ratio;
  }

  /** Extrapolates the expected path at the rate of its decay, and again from there. */
  #settle(): number {
    const persistence = this.persistence() ?? 1;
    let variance = this.typical;
    for (let round = 0; round < 4; round++) {
      const [first, second] = this.#later(variance);
      variance = first + (second - first) / (1 - persistence);
      if (!(persistence < 1 && variance > 0)) return Infinity;
    }
    return variance;
  }
}

/** The midpoint rule in asinh z, with the kink of |z| on a boundary, mended to have mean 0 and variance 1 exactly. */
function nodesOf({ shocks }: Parts): { values: Vector; weights: Vector } {
  const points = new Float64Array(NODES).map((_, node) => Math.sinh((node + 0.5 - NODES / 2) * NODE_STEP));
  const heights = points.map((z) => Math.exp(shocks.innovations.logDensity(z)) * Math.sqrt(1 + z * z) || 0);
  const [mass, first, second] = [(): number => 1, (z: number): number => z, (z: number): number => z * z].map((f) =>
    points.reduce((total, z, node) => total + heights[node] * f(z), 0),
  );
  const mean = first / mass;
  const deviation = Math.sqrt(second / mass - mean * mean);
  return { values: points.map((z) => (z - mean) / deviation), weights: heights.map((height) => height / mass) };
}
