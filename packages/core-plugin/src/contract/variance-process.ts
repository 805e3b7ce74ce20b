/** A recursion for the conditional variance. */
export interface VarianceProcess {
  readonly label?: string;
}
