/** The outcome of a hypothesis test. */
export interface TestResult {
  readonly statistic: number;
  readonly pValue: number;
}
