import type { Dynamics } from "@tailfolio/volatility";
import { type ShockLaw, shockLawOf } from "./shocks.js";

/** A model of log returns, from a known first period on. */
export interface Process extends Pick<Dynamics, "mean" | "persistence" | "longRunVariance"> {
  /** The variance of the first period. */
  readonly variance: number;
  readonly innovations: ShockLaw;
  readonly nextVariance: (variance: number, innovation: number) => number;
}

export function processOf(dynamics: Dynamics, variance: number): Process {
  const { mean, innovations, persistence, longRunVariance } = dynamics;
  const nextVariance = dynamics.nextVariance.bind(dynamics);
  return { mean, variance, persistence, longRunVariance, nextVariance, innovations: shockLawOf(innovations) };
}

/**
 * A Markov chain over (log wealth less its drift, variance). A move does not depend on the wealth it starts from,
 * so the transitions are listed once for each variance state, and no matrix over pairs of states is ever formed.
 */
export interface Chain {
  readonly wealthStates: number;
  readonly varianceStates: number;
  /** The step in log wealth from one state to the next. */
  readonly cell: number;
  readonly startWealth: number;
  readonly startVariance: number;
  readonly transitions: Transitions;
}

/** Entry k leaves the variance state `from[k]` for `to[k]`, and moves wealth by `jump[k]` states, or to the edge. */
export class Transitions {
  readonly from: number[] = [];
  readonly to: number[] = [];
  readonly jump: number[] = [];
  readonly probability: number[] = [];

  add(from: number, to: number, jump: number, probability: number): void {
    if (probability === 0) return;
    this.from.push(from);
    this.to.push(to);
    this.jump.push(jump);
    this.probability.push(probability);
  }
}

export interface GridSize {
  readonly wealthStates: number;
  readonly varianceStates: number;
}
