import { chiSquaredTail } from "./special-functions.js";

/** The outcome of a hypothesis test. */
export interface TestResult {
  readonly statistic: number;
  readonly pValue: number;
}

/** What a test gives where the values are too few or do not vary. */
export const UNDEFINED_TEST: TestResult = { statistic: NaN, pValue: NaN };

export function chiSquaredTest(statistic: number, degreesOfFreedom: number): TestResult {
  return Number.isFinite(statistic)
    ? { statistic, pValue: chiSquaredTail(statistic, degreesOfFreedom) }
    : UNDEFINED_TEST;
}
