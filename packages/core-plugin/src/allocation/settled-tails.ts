import { type Vector, filled } from "@tailfolio/core-linalg";
import type { Forecast } from "../contract/forecast.js";
import type { Note } from "../findings.js";
import type { AllocationRequest } from "./request.js";

const MOST_ROUNDS = 8;
const SETTLED = 1e-5;

/**
 * Solves for a forecast whose `withTailsOf` holds one portfolio's tails fixed for all. Such tails are estimated from each
 * portfolio's own past, so a search among them would choose the luckiest past. Instead the problem is solved exactly
 * under the tails of equal weights, then under those of the answer, until the answer's tails are its own.
 */
export async function solveWithSettledTails<Solved extends { readonly weights: Vector }>(
  request: AllocationRequest,
  solve: (request: AllocationRequest) => Promise<Solved>,
): Promise<Solved> {
  const { forecast, context } = request;
  let near = filled(forecast.assets.length, 1 / forecast.assets.length);
  for (let round = 1; ; round++) {
    const fixed = forecast.withTailsOf?.(near);
    if (!fixed?.standardised) return solve(request);
    let usesTails = false;
    const watched: Forecast = {
      ...fixed,
      portfolio: (weights) => ((usesTails = true), fixed.portfolio(weights)),
      standardised: () => ((usesTails = true), (fixed as Required<Forecast>).standardised()),
    };
    const notes: Parameters<Note>[] = [];
    const solved = await solve({
      ...request,
      forecast: watched,
      context: { ...context, note: (...note: Parameters<Note>) => void notes.push(note) },
    });
    const { weights } = solved;
    const isSettled =
      weights.every((weight, j) => Math.abs(weight - near[j]) < SETTLED) || weights.every((weight) => weight === 0);
    if (isSettled || !usesTails || round === MOST_ROUNDS) {
      notes.forEach((note) => context.note(...note));
      return solved;
    }
    near = weights;
  }
}
