import type { Solver } from "../contract/problem.js";
import type { Registry } from "../definitions/registry.js";
import { messageOf } from "../errors.js";
import type { Returns } from "../returns.js";

/** What a model is checked among. */
export interface Setting {
  /** Data that suits the model better than the kit's own. */
  readonly returns?: Returns;
  readonly solvers?: readonly Solver[];
  readonly registry?: Registry;
}

/** One rule of the contract. `run` throws if it is broken, so any test runner can take it: `it(check.name, check.run)`. */
export interface Check {
  readonly name: string;
  readonly run: () => void | Promise<void>;
}

export interface Finding {
  readonly check: string;
  readonly message: string;
}

export async function runChecks(checks: readonly Check[]): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const { name, run } of checks) {
    try {
      await run();
    } catch (error) {
      findings.push({ check: name, message: messageOf(error) });
    }
  }
  return findings;
}

export const listChecks = (rules: Readonly<Record<string, Check["run"]>>): Check[] =>
  Object.entries(rules).map(([name, run]) => ({ name, run }));

export function demand(condition: unknown, message: string): asserts condition {
  if (!condition) throw new Error(message);
}

/** `tolerance` is a share of `scale`, by default of the larger value. */
export function demandClose(
  what: string,
  got: number,
  wanted: number,
  tolerance: number,
  scale: number = Math.max(Math.abs(got), Math.abs(wanted)),
): void {
  demand(
    got === wanted || (Number.isFinite(got - wanted) && Math.abs(got - wanted) <= tolerance * scale),
    `${what} is ${got}, but should be ${wanted}.`,
  );
}

export function demandSame(message: string, got: ArrayLike<number>, wanted: ArrayLike<number>): void {
  demand(
    got.length === wanted.length && Array.from(got).every((value, k) => Object.is(value + 0, wanted[k] + 0)),
    message,
  );
}
