// Solving for a forecast that has `withTailsOf`. Its tails are estimated from each portfolio's own past, so a search
// among them would choose the luckiest past. Instead the problem is solved exactly under tails that are held fixed.
import { type Vector, filled } from "@tailfolio/core-linalg";
import type { Constraints } from "../contract/constraints.js";
import type { Forecast } from "../contract/forecast.js";
import { InfeasibleError } from "../errors.js";
import { leanOnAsymmetry } from "./asymmetry.js";
import { type Attempt, attempt, unlessInfeasible } from "./attempt.js";
import { rounded } from "./conflicts.js";
import { brokenCap } from "./feasibility.js";
import { mandateOf } from "./mandate.js";
import type { AllocationRequest } from "./request.js";
import { safestRequest } from "./risk-caps.js";
import { type Answer, quietly } from "./solve.js";

const MOST_ROUNDS = 8;
const SETTLED = 1e-5;
const BISECTIONS = 30;

type Solve<Solved> = (request: AllocationRequest) => Promise<Solved>;

/** The answer is optimal under its own tails, and meets every cap by the forecast itself. */
export async function solveWithSettledTails<Solved extends Answer>(
  request: AllocationRequest,
  solve: Solve<Solved>,
): Promise<Solved> {
  const { assets, withTailsOf } = request.forecast;
  if (!withTailsOf) return solve(request);
  const even = filled(assets.length, 1 / assets.length);
  const least = safestRequest(request);
  if (!least) return leanOnAsymmetry(await settle(request, even, solve), request, solve);

  const { constraints } = mandateOf(quietly(request));
  const isWithin = ({ result }: Attempt<Solved>): boolean =>
    result.status === "no-trade" || !brokenCap(constraints, result.weights);
  const first = await settle(request, even, solve).catch(unlessInfeasible);
  if (first && isWithin(first)) return first.keep();
  // Other portfolios' tails may put a cap out of reach that the safest portfolio meets with its own.
  const safest = await solveWithSettledTails(least, solve);
  refuseUnreachable(constraints, safest.weights);
  const second = await settle(request, safest.weights, solve);
  if (isWithin(second)) return second.keep();
  const answer = second.keep();
  request.context.note(
    "The tails did not settle under the cap on risk, so the portfolio was moved toward the safest one until it met the cap. A slightly better one may exist.",
    { code: "not-proved" },
  );
  const { maxHoldings, minPosition } = request.limits ?? {};
  const canMix = maxHoldings === undefined && !minPosition;
  const weights = canMix ? lastWithin(constraints, safest.weights, answer.weights) : safest.weights;
  return { ...answer, weights, exact: false };
}

/** Solves under the tails of `start`, then under those of the answer, until the answer's tails are its own. */
async function settle<Solved extends Answer>(
  request: AllocationRequest,
  start: Vector,
  solve: Solve<Solved>,
): Promise<Attempt<Solved>> {
  let near = start;
  let last: Attempt<Solved> | undefined;
  for (let round = 1; ; round++) {
    const fixed = (request.forecast as Required<Forecast>).withTailsOf(near);
    let usesTails = false;
    const forecast: Forecast = {
      ...fixed,
      portfolio: (weights) => ((usesTails = true), fixed.portfolio(weights)),
      standardised: () => ((usesTails = true), (fixed as Required<Forecast>).standardised()),
    };
    try {
      last = await attempt({ ...request, forecast }, solve);
    } catch (error) {
      if (!last) throw error;
      return unlessInfeasible(error) ?? last;
    }
    const { weights } = last.result;
    const isSettled =
      weights.every((weight, j) => Math.abs(weight - near[j]) < SETTLED) || weights.every((weight) => weight === 0);
    if (isSettled || !usesTails || round === MOST_ROUNDS) return last;
    near = weights;
  }
}

function refuseUnreachable(constraints: Constraints, safest: Vector): void {
  const broken = brokenCap(constraints, safest);
  const cap = constraints.caps?.find(({ name }) => name === broken);
  if (!cap) return;
  const { name, at, stated = (value: number) => value } = cap;
  throw new InfeasibleError(
    `No portfolio meets ${name} and the other limits together. The others allow no less than ${rounded(stated(at(safest)))} for ${name}. Loosen one of them.`,
    { options: ["limits.maxRisk"] },
  );
}

/** The point nearest to `outside`, on the line from `inside`, that meets the caps. */
function lastWithin(constraints: Constraints, inside: Vector, outside: Vector): Vector {
  const at = (share: number): Vector => inside.map((weight, j) => weight + share * (outside[j] - weight));
  let [low, high] = [0, 1];
  for (let step = 0; step < BISECTIONS; step++) {
    if (brokenCap(constraints, at((low + high) / 2), 0)) high = (low + high) / 2;
    else low = (low + high) / 2;
  }
  return at(low);
}
