// Solving for a forecast that has `withTailsOf`. Its tails are estimated from each portfolio's own past, so a search
// among them would choose the luckiest past. Instead the problem is solved exactly under tails that are held fixed.
import type { Vector } from "@tailfolio/core-linalg";
import type { Forecast } from "../contract/forecast.js";
import { type Attempt, attempt } from "./attempt.js";
import type { AllocationRequest } from "./request.js";
import type { Answer } from "./solve.js";

export type Solve<Solved> = (request: AllocationRequest) => Promise<Solved>;

const SETTLED = 1e-5;

export interface Round<Solved> extends Attempt<Solved> {
  /** The answer would be the same under its own tails. */
  readonly isSettled: boolean;
}

/** Solves with the tails of `near` for every portfolio. */
export async function solveUnderTails<Solved extends Answer>(
  near: Vector,
  request: AllocationRequest,
  solve: Solve<Solved>,
): Promise<Round<Solved>> {
  const fixed = (request.forecast as Required<Forecast>).withTailsOf(near);
  let usesTails = false;
  const forecast: Forecast = {
    ...fixed,
    portfolio: (weights) => ((usesTails = true), fixed.portfolio(weights)),
    standardised: () => ((usesTails = true), (fixed as Required<Forecast>).standardised()),
  };
  const tried = await attempt({ ...request, forecast }, solve);
  const { weights } = tried.result;
  const isSame = weights.every((weight, j) => Math.abs(weight - near[j]) < SETTLED);
  return { ...tried, isSettled: isSame || !usesTails || !weights.some(Boolean) };
}
