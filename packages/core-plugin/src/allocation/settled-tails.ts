import { type Vector, filled } from "@tailfolio/core-linalg";
import type { Constraints } from "../contract/constraints.js";
import { InfeasibleError } from "../errors.js";
import { leanOnAsymmetry } from "./asymmetry.js";
import { unlessInfeasible } from "./attempt.js";
import { rounded } from "./conflicts.js";
import { brokenCap } from "./feasibility.js";
import { type Round, type Solve, solveUnderTails } from "./fixed-tails.js";
import { mandateOf } from "./mandate.js";
import type { AllocationRequest } from "./request.js";
import { safestRequest } from "./risk-caps.js";
import { type Answer, quietly } from "./solve.js";

const [MOST_ROUNDS, MOST_CAPPED_ROUNDS] = [8, 16];
/** A cap binds if the risk is this share from it. */
const BINDS = 1e-6;

/**
 * Where the forecast has `withTailsOf`: solves under the tails of equal weights, then under those of the answer, until
 * the answer's tails are its own. It meets every cap by the forecast itself.
 */
export async function solveWithSettledTails<Solved extends Answer>(
  request: AllocationRequest,
  solve: Solve<Solved>,
): Promise<Solved> {
  const { assets, withTailsOf } = request.forecast;
  if (!withTailsOf) return solve(request);
  const even = filled(assets.length, 1 / assets.length);
  const least = safestRequest(request);
  if (least) return settleUnderCaps(even, request, solve, () => solveWithSettledTails(least, solve));
  let last = await solveUnderTails(even, request, solve);
  for (let round = 1; round < MOST_ROUNDS && !last.isSettled; round++)
    last = await solveUnderTails(last.result.weights, request, solve);
  return leanOnAsymmetry(last, request, solve);
}

/** A round's tails, and by what share its answer truly exceeds the caps. It has no answer if they put a cap out of reach. */
interface Trial<Solved> {
  readonly near: Vector;
  readonly round?: Round<Solved>;
  readonly excess: number;
}

/**
 * Under a cap the rounds may swing: thin tails allow a bold answer whose own are thick, and those only a timid one. Once
 * a trial lies on each side of the cap, the tails that just meet it are sought between theirs.
 */
async function settleUnderCaps<Solved extends Answer>(
  start: Vector,
  request: AllocationRequest,
  solve: Solve<Solved>,
  solveSafest: () => Promise<Solved>,
): Promise<Solved> {
  const { constraints } = mandateOf(quietly(request));
  let safest: Solved | undefined;
  const reachable = async (): Promise<Solved> => refuseUnreachable(constraints, (safest ??= await solveSafest()));
  let within: Trial<Solved> | undefined;
  let beyond: Trial<Solved> | undefined;
  let best: Round<Solved> | undefined;
  for (let count = 0, near = start; count < MOST_CAPPED_ROUNDS; count++) {
    const round = await solveUnderTails(near, request, solve).catch((error: unknown) => {
      // The safest portfolio meets the caps under its own tails, so something else is at fault.
      if (near === safest?.weights) throw error;
      return unlessInfeasible(error);
    });
    if (round?.result.status === "no-trade") return round.keep();
    const excess = round ? excessOf(constraints, round.result.weights) : -Infinity;
    if (round && excess <= BINDS && (round.isSettled || excess >= -BINDS)) return round.keep();
    if (excess > 0) beyond = { near, round, excess };
    else [within, best] = [{ near, round, excess }, round ?? best];
    if (within && beyond) {
      // Interpolation alone may creep up from one side, so every third step halves the gap.
      const share = within.round && count % 3 !== 2 ? beyond.excess / (beyond.excess - within.excess) : 0.5;
      near = between(beyond.near, within.near, share);
    } else near = (round?.result ?? (await reachable())).weights;
  }
  const answer = (beyond?.round ?? (best as Round<Solved>)).keep();
  if (!beyond) return answer;
  const inside = (best?.result ?? (await reachable())).weights;
  if (!best)
    request.context.note(
      "The cap on risk is so near the least risk that the portfolio was moved toward the safest one to meet it. A slightly better one may exist.",
      { code: "not-proved" },
    );
  const { maxHoldings, minPosition } = request.limits ?? {};
  const canMix = maxHoldings === undefined && !minPosition;
  return { ...answer, weights: canMix ? lastWithin(constraints, inside, answer.weights) : inside, exact: false };
}

function excessOf({ caps = [] }: Constraints, weights: Vector): number {
  return Math.max(...caps.map(({ at, limit }) => (at(weights) - limit) / (Math.abs(limit) || 1e-3)));
}

function refuseUnreachable<Solved extends Answer>(constraints: Constraints, safest: Solved): Solved {
  const broken = brokenCap(constraints, safest.weights);
  const cap = constraints.caps?.find(({ name }) => name === broken);
  if (!cap) return safest;
  const { name, at, stated = (value: number) => value } = cap;
  throw new InfeasibleError(
    `No portfolio meets ${name} and the other limits together. The others allow no less than ${rounded(stated(at(safest.weights)))} for ${name}. Loosen one of them.`,
    { code: "conflicting-limits", options: ["limits.maxRisk"] },
  );
}

const between = (from: Vector, to: Vector, share: number): Vector =>
  from.map((weight, j) => weight + share * (to[j] - weight));

/** The point nearest to `outside`, on the line from `inside`, that meets the caps. */
function lastWithin(constraints: Constraints, inside: Vector, outside: Vector): Vector {
  let [low, high] = [0, 1];
  while (high - low > BINDS) {
    const middle = (low + high) / 2;
    if (excessOf(constraints, between(inside, outside, middle)) > 0) high = middle;
    else low = middle;
  }
  return between(inside, outside, low);
}
