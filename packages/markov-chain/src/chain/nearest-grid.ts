// The chain of Iaquinta, Ortobelli and Angelelli's section III: even cells in log wealth and log variance, and every
// move rounded to the nearest. The drift follows their (2), without the -σ²/2 that belongs to option pricing.
import { dot, sum } from "@tailfolio/core-linalg";
import { type Chain, type Process, type GridSize, Transitions } from "./chain.js";
import { outlookOf } from "./outlook.js";
import { shocksOf } from "./shocks.js";

/** τ: over this many periods, the grid's centre passes from today's variance to the long-run one. */
const SETTLING_PERIODS = 90;
/** An estimate at the edge of stationarity has no useful long-run variance, so it is held this near today's. */
const MOST_GROWTH = 1e4;
/** Moves that are less likely than this are merged with their inner neighbour. */
const NEGLIGIBLE = 1e-12;

/** δ: the half-width in standard deviations. The paper asks only that it grow without bound, slower than the states. */
const reachOf = (states: number): number => 2 + Math.log(Math.log(states));

export function nearestChain(process: Process, horizon: number, { wealthStates, varianceStates }: GridSize): Chain {
  const { means, variances } = outlookOf(process, horizon);
  const cell = (2 * reachOf(wealthStates) * Math.sqrt(sum(means))) / (wealthStates - 1);
  const { centre, spread } = logVarianceRange(process, horizon, variances[horizon - 1], reachOf(varianceStates));
  const halfWidth = Math.max(spread, Math.abs(Math.log(process.variance) - centre), 1e-9);
  const [lowest, step] = [centre - halfWidth, (2 * halfWidth) / (varianceStates - 1)];
  const stateOf = (variance: number): number =>
    Math.min(Math.max(Math.round((Math.log(variance) - lowest) / step), 0), varianceStates - 1);
  const transitions = new Transitions();
  for (let state = 0; state < varianceStates; state++) {
    const variance = Math.exp(lowest + state * step);
    const spacing = cell / Math.sqrt(variance);
    const add = (jump: number, probability: number): void =>
      transitions.add(state, stateOf(process.nextVariance(variance, jump * spacing)), jump, probability);
    const [below, above] = [process.innovations.cdf(-spacing / 2), 1 - process.innovations.cdf(spacing / 2)];
    add(0, 1 - below - above);
    for (let side = -1; side <= 1; side += 2) {
      for (let size = 1, beyond = side < 0 ? below : above; beyond > 0; size++) {
        const level = process.innovations.cdf(side * (size + 0.5) * spacing);
        const tail = side < 0 ? level : 1 - level;
        const farther = tail < NEGLIGIBLE || size === wealthStates - 1 ? 0 : tail;
        add(side * size, beyond - farther);
        beyond = farther;
      }
    }
  }
  const startVariance = stateOf(process.variance);
  return { wealthStates, varianceStates, cell, startWealth: wealthStates >> 1, startVariance, transitions };
}

/** Equation (7), or (8) for a process that is linear in the log variance. `uncertainty` is Var(σ²) at the horizon. */
function logVarianceRange(
  process: Process,
  horizon: number,
  uncertainty: number,
  reach: number,
): { centre: number; spread: number } {
  const { variance, innovations, nextVariance } = process;
  const longRun = Math.min(process.longRunVariance, MOST_GROWTH * variance);
  const settled = Math.min(horizon / SETTLING_PERIODS, 1);
  if (!isLogarithmic(process)) {
    const level = (1 - settled) * variance + settled * longRun;
    return { centre: Math.log(level), spread: Math.log1p((reach * Math.sqrt(uncertainty)) / level) };
  }
  const { values, weights } = shocksOf(innovations, -8, 8, 32);
  const next = values.map((z) => Math.log(nextVariance(variance, z)));
  const expected = dot(weights, next);
  const stepVariance = next.reduce((total, value, k) => total + weights[k] * (value - expected) ** 2, 0);
  return {
    centre: (1 - settled) * Math.log(variance) + settled * Math.log(Math.max(longRun, variance / MOST_GROWTH)),
    spread: reach * Math.sqrt(horizon * stepVariance),
  };
}

/** In such a process, as in EGARCH, a shock multiplies every variance alike. */
function isLogarithmic({ variance, nextVariance }: Process): boolean {
  const impact = (level: number): number => nextVariance(level, -2) / nextVariance(level, 0);
  return Math.abs(impact(variance) / impact(variance / 1000) - 1) < 1e-11;
}
