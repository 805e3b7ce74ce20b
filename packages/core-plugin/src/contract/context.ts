import type { Vector } from "@tailfolio/core-linalg";

export interface Context {
  /** The only source of randomness. In a backtest it derives from the study's seed and the date. */
  readonly seed: number;
  /** Tells the user something, in a full sentence. A backtest counts equal notes, so leave out what varies by window. */
  note(message: string): void;
}

/** What is known when a portfolio is chosen. */
export interface DecisionContext extends Context {
  readonly periodsPerYear: number;
  /** The risk-free return over the forecast's horizon. */
  readonly riskFree: number;
  /** The weights held now. Given only when a constraint needs them, since windows must then be solved in order. */
  readonly holdings?: Vector;
  /** The previous window's solution, as a warm start. It may break today's constraints. */
  readonly start?: Vector;
}

/** A context for calls made outside a backtest: seed 1, 252 periods a year, no interest, and notes dropped. */
export function context<Extra extends object = object>(
  overrides?: Partial<DecisionContext> & Extra,
): DecisionContext & Extra {
  return { seed: 1, periodsPerYear: 252, riskFree: 0, note: () => undefined, ...overrides } as DecisionContext & Extra;
}
