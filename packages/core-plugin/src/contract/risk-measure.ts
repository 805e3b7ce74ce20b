/** A measure of a portfolio's risk. */
export interface RiskMeasure {
  readonly label?: string;
}
