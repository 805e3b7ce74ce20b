/** A limit on the weights. */
export interface Constraint {
  readonly label?: string;
}
