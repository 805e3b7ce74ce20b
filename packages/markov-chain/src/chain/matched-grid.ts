// The default chain. From every state, a step has the mean and variance of the process, and the next variance has
// its mean. Rounding to the nearest cell keeps none of the three, and its errors add up over the horizon.
import { type Vector, sum } from "@tailfolio/core-linalg";
import { normalQuantile } from "@tailfolio/core-stats";
import { type Chain, type Process, type GridSize, Transitions } from "./chain.js";
import { type Outlook, outlookOf } from "./outlook.js";
import { type ShockLaw, type Shocks, shocksOf } from "./shocks.js";

/** Shocks rarer than this, on either side, are left out. */
const TAIL = 1e-6;
const SHOCK_COUNT = 48;
/** Where the tails begin, in standard deviations. */
const BODY = 3;
/** On a lattice finer than this many standard deviations, the sampled density has its moments already. */
const FINE_SPACING = 0.2;

/** The innovation on a lattice: `jumps[k]` times `spacing`, with `probabilities[k]`. */
interface Lattice {
  readonly jumps: readonly number[];
  readonly spacing: number;
  readonly probabilities: readonly number[];
}

interface Innovation extends Shocks {
  readonly law: ShockLaw;
  readonly low: number;
  readonly high: number;
  readonly secondMoment: number;
}

/** For a horizon of 2 or more. */
export function matchedChain(process: Process, horizon: number, { wealthStates, varianceStates }: GridSize): Chain {
  const outlook = outlookOf(process, horizon);
  const innovation = innovationOf(process.innovations);
  // Duan and Simonato's conditions for convergence: the range grows without bound, but slower than the states.
  const heaviness = Math.cbrt(Math.max(-innovation.low, innovation.high) / -normalQuantile(TAIL));
  const reach = 1.6 * Math.log(wealthStates) * heaviness * Math.sqrt(sum(outlook.means));
  const cell = (2 * reach) / (wealthStates - 1);
  const levels = varianceLevels(process, outlook, varianceStates);
  const transitions = new Transitions();
  // Today's variance is known exactly, so it has a state of its own, after the others, which nothing returns to.
  for (let state = 0; state <= varianceStates; state++) {
    const variance = state < varianceStates ? levels[state] : process.variance;
    // Volatile states skip cells: relative to their scale, their jumps are still as fine as today's.
    const stride = Math.max(
      Math.floor(Math.min(Math.sqrt(variance / process.variance), Math.sqrt(variance) / cell)),
      1,
    );
    const spacing = (stride * cell) / Math.sqrt(variance);
    const jumps = jumpsOf(innovation, spacing);
    const probabilities = latticeLaw(innovation, jumps, spacing);
    const next = nextVariances(
      process,
      innovation,
      variance,
      { jumps, spacing, probabilities },
      levels[varianceStates - 1],
    );
    for (let k = 0, below = 0; k < probabilities.length; k++) {
      while (below > 0 && next[k] < levels[below]) below--;
      while (below < varianceStates - 2 && next[k] > levels[below + 1]) below++;
      const share = Math.min(Math.max((next[k] - levels[below]) / (levels[below + 1] - levels[below]), 0), 1);
      transitions.add(state, below, jumps[k] * stride, probabilities[k] * (1 - share));
      transitions.add(state, below + 1, jumps[k] * stride, probabilities[k] * share);
    }
  }
  return {
    wealthStates,
    varianceStates: varianceStates + 1,
    cell,
    startWealth: wealthStates >> 1,
    startVariance: varianceStates,
    transitions,
  };
}

function innovationOf(law: ShockLaw): Innovation {
  const [low, high] = [law.quantile(TAIL), law.quantile(1 - TAIL)];
  const { values, weights } = shocksOf(law, low, high, SHOCK_COUNT);
  return {
    law,
    low,
    high,
    values,
    weights,
    secondMoment: values.reduce((total, z, k) => total + weights[k] * z * z, 0),
  };
}

/** Close together where the paths will be, from today's level to the horizon's, and ever sparser beyond. */
function varianceLevels(process: Process, { means, variances }: Outlook, count: number): Vector {
  const reach = 1.6 * Math.log(count);
  let low = Infinity,
    high = -Infinity,
    first = 0,
    second = 0;
  for (let t = 1, quiet = process.variance; t < means.length; t++) {
    const spread = Math.sqrt(Math.log1p(variances[t] / means[t] ** 2));
    const centre = Math.log(means[t]) - (spread * spread) / 2;
    quiet = Math.min(process.nextVariance(quiet, 0), process.nextVariance(quiet, -2), process.nextVariance(quiet, 2));
    low = Math.min(low, Math.max(centre - 0.7 * reach * spread, Math.log(quiet)));
    // The variance is skewed even in logs, the more so the fewer shocks it has had.
    high = Math.max(high, centre + reach * (spread + 0.3 * Math.min(4 * spread, 1)));
    first += centre / (means.length - 1);
    second += (centre * centre + spread * spread) / (means.length - 1);
  }
  const width = Math.sqrt(Math.max(second - first * first, 0)) + 1e-6;
  const [from, to] = [low - 1e-6, high + 1e-6].map((end) => Math.asinh((end - first) / width));
  return new Float64Array(count).map((_, j) =>
    Math.exp(first + width * Math.sinh(from + ((to - from) * j) / (count - 1))),
  );
}

/** The multiples of `spacing` that a shock may take, in order. A long tail is thinned: later steps fill its gaps. */
function jumpsOf({ low, high }: Innovation, spacing: number): number[] {
  const after = (jump: number): number => jump + Math.max(Math.floor((jump - BODY / spacing) / 4), 1);
  const jumps = [-1];
  for (let jump = 2; jump - 0.5 < -low / spacing; jump = after(jump)) jumps.push(-jump);
  jumps.reverse().push(0, 1);
  for (let jump = 2; jump - 0.5 < high / spacing; jump = after(jump)) jumps.push(jump);
  return jumps;
}

/**
 * The probability of each jump. A smooth density sampled on a lattice keeps its moments almost exactly, where cell
 * probabilities would add spacing² / 12 to the variance. The three central probabilities are then solved for, to
 * make the mass, mean and variance right however coarse the lattice.
 */
function latticeLaw({ law, secondMoment }: Innovation, jumps: readonly number[], spacing: number): number[] {
  const last = jumps.length - 1;
  const probabilities: number[] = [];
  let rest = 1,
    odd = 0,
    even = secondMoment / (spacing * spacing);
  for (let k = 0; k <= last; k++) {
    const jump = jumps[k];
    const [before, after] = [Math.max(k - 1, 0), Math.min(k + 1, last)];
    const p = ((jumps[after] - jumps[before]) / (after - before)) * spacing * law.density(jump * spacing);
    probabilities.push(p);
    if (Math.abs(jump) < 2) continue;
    rest -= p;
    odd -= p * jump;
    even -= p * jump * jump;
  }
  if (spacing > FINE_SPACING && even >= Math.abs(odd) && rest >= even) {
    const middle = jumps.indexOf(0);
    probabilities[middle - 1] = (even - odd) / 2;
    probabilities[middle] = rest - even;
    probabilities[middle + 1] = (even + odd) / 2;
  }
  const mass = sum(probabilities);
  for (let k = 0; k <= last; k++) probabilities[k] /= mass;
  return probabilities;
}

/** The variance after each jump, scaled to its true mean: a lattice misses E|z|, on which EGARCH depends. */
function nextVariances(
  { nextVariance }: Process,
  { values, weights }: Shocks,
  variance: number,
  { jumps, spacing, probabilities }: Lattice,
  ceiling: number,
): number[] {
  const next = probabilities.slice();
  let onLattice = 0,
    exact = 0;
  for (let k = 0; k < next.length; k++)
    onLattice += probabilities[k] * (next[k] = Math.min(nextVariance(variance, jumps[k] * spacing), ceiling));
  for (let k = 0; k < values.length; k++) exact += weights[k] * Math.min(nextVariance(variance, values[k]), ceiling);
  for (let k = 0; k < next.length; k++) next[k] *= exact / onLattice;
  return next;
}
