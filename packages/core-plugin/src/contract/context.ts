import type { Vector } from "@tailfolio/core-linalg";
import type { About } from "../findings.js";
import type { Labels } from "../labels.js";
import type { ReturnKind, Returns } from "../returns.js";

export interface Context {
  /** The only source of randomness. In a backtest it derives from the study's seed and the date. */
  readonly seed: number;
  /** Tells the user something, in a full sentence. A backtest counts equal notes, so leave out what varies by window. */
  note(message: string): void;
  /** With a code, a level and the options that would mend it. Without them a note is a warning. */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- With one signature, `texts.forEach(context.note)` would not compile.
  note(message: string, about?: About): void;
  /** Every asset of the data. A window may lack some, as before they were listed. */
  readonly universe?: readonly string[];
}

/** What is known when a portfolio is chosen. */
export interface DecisionContext extends Context {
  readonly periodsPerYear: number;
  /** Set where nobody chose `periodsPerYear`. While the two are equal, the data's own number takes its place. */
  readonly assumedPeriodsPerYear?: number;
  /** The risk-free return over the forecast's horizon. */
  readonly riskFree: number;
  /** The weights held now. Given only when a constraint needs them, since windows must then be solved in order. */
  readonly holdings?: Vector;
  /** The previous window's solution, as a warm start. It may break today's constraints. */
  readonly start?: Vector;
  /** The user's labels, such as each asset's sector. `groupsBy` sorts assets by one. */
  readonly labels?: Labels;
  /** The returns behind the forecast. */
  window?(): Returns;
  /** What the estimator was fitted to. */
  readonly returnKind?: ReturnKind;
}

/**
 * A context for calls made outside a backtest: seed 1, no interest, and notes dropped. Unless it is given a number, its 252
 * periods a year give way to the data's own number wherever a forecast comes from an estimator's fit.
 */
export function context<Extra extends object = object>(
  overrides?: Partial<DecisionContext> & Extra,
): DecisionContext & Extra {
  const { periodsPerYear } = overrides ?? {};
  const year = periodsPerYear === undefined ? { periodsPerYear: 252, assumedPeriodsPerYear: 252 } : {};
  return { seed: 1, riskFree: 0, note: () => undefined, ...overrides, ...year } as DecisionContext & Extra;
}
