import { type Vector, dot } from "@tailfolio/core-linalg";
import { type Constraints, polytopeOf } from "@tailfolio/core-plugin";
import { type Landscape, descend } from "../programming/descent.js";
import { type Candidate, type Scorer, isBetter } from "./scorer.js";

const SCALES = [2e-2, 4e-3, 8e-4, 1e-4, 1e-5];
/** Steers this far inside the minimum mean, so that rounding does not rule out a step along it. */
const MARGIN = 1e-9;

export interface Refining {
  readonly scorer: Scorer;
  readonly constraints: Constraints;
  /** All assets. Ties between them go to the earlier, so that the order of the columns does not matter. */
  readonly order: readonly number[];
  readonly budget: number;
  /** Where the mean is not linear: its minimum, and the assets' own means to steer by. */
  readonly floor?: { readonly minMean: number; readonly means: Vector };
}

/**
 * Kelley's implicit filtering: quasi-Newton steps on differences taken at ever finer scales. Wide differences see
 * across the kinks and along the constraints on which a search by single assets stalls.
 */
export function refine(refining: Refining, start: Candidate, stages = SCALES.length): Candidate {
  const { scorer, constraints, budget, floor } = refining;
  const n = start.weights.length;
  let best = start;
  SCALES.slice(0, stages).forEach((scale, stage) => {
    const allowance = (budget - scorer.evaluations) / Math.min(stages - stage, 2);
    const end = scorer.evaluations + allowance;
    if (best.deficit > 0 || allowance <= 2 * n) return;
    const landscape: Landscape = {
      value(weights) {
        if (scorer.evaluations >= end) return Infinity;
        const [candidate] = scorer.score([weights]);
        if (isBetter(candidate, best)) best = candidate;
        return candidate.deficit > 0 ? Infinity : candidate.loss;
      },
      slope(weights, loss, gradient) {
        if (scorer.evaluations + 2 * n > end) gradient.fill(NaN);
        else differences(refining, weights, loss, scale, gradient);
        return 0;
      },
    };
    const steer = floor && {
      name: "the minimum return",
      coefficients: floor.means,
      lower: dot(floor.means, best.weights) - (best.mean - floor.minMean) + MARGIN * Math.abs(best.mean),
      upper: Infinity,
    };
    const polytope = polytopeOf({
      ...constraints,
      cost: undefined,
      linear: [...(constraints.linear ?? []), ...(steer ? [steer] : [])],
    });
    descend(polytope, landscape, best.weights, { iterations: 20 + 2 * n, step: scale / 50, gain: 1e-12 }, best.loss);
  });
  return best;
}

/** The gradient, up to a constant, from moving `scale` between each asset and one with room. No probe leaves the bounds. */
function differences(
  { scorer, constraints: { lower, upper }, order }: Refining,
  weights: Vector,
  loss: number,
  scale: number,
  gradient: Vector,
): void {
  const below = weights.map((weight, i) => weight - lower[i]);
  const above = weights.map((weight, i) => upper[i] - weight);
  const most = (rooms: Vector): number => order.reduce((leader, i) => (rooms[i] > rooms[leader] + 1e-9 ? i : leader));
  const freest = most(below.map((room, i) => Math.min(room, above[i])));
  const [giver, taker] = Math.min(below[freest], above[freest]) > 1e-9 ? [freest, freest] : [most(below), most(above)];
  const moves = Array.from(weights, (_, i) => [
    { from: giver, to: i },
    { from: i, to: taker },
  ])
    .flat()
    .map((move) => ({
      ...move,
      amount: move.from === move.to ? 0 : Math.min(scale, below[move.from], above[move.to]),
      rise: 0,
    }));
  const possible = moves.filter(({ amount }) => amount > 1e-9);
  const probes = possible.map(({ from, to, amount }) =>
    weights.map((weight, i) => weight + (i === to ? amount : i === from ? -amount : 0)),
  );
  scorer.score(probes).forEach((probe, k) => (possible[k].rise = probe.loss - loss));
  const usable = ({ amount, rise }: (typeof moves)[number]): [number, number] =>
    amount > 1e-9 && Number.isFinite(rise) ? [amount, rise] : [0, 0];
  const [takerAmount, takerRise] = usable(moves[2 * taker]);
  const takerSlope = takerAmount > 0 ? takerRise / takerAmount : 0;
  for (let i = 0; i < weights.length; i++) {
    const [[up, upRise], [down, downRise]] = [usable(moves[2 * i]), usable(moves[2 * i + 1])];
    gradient[i] = up + down > 0 ? (upRise + down * takerSlope - downRise) / (up + down) : 0;
  }
}
