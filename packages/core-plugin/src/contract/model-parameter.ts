/** Parameters by name. */
export type ParameterValues = Readonly<Record<string, number>>;

/** A parameter to estimate, with its range for a series of unit variance. */
export interface ModelParameter {
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
  /** Its unit as a power of the return's: 2 for a variance, 1 for a mean. Default 0, for a pure number. */
  readonly power?: number;
  /** The regressor that it multiplies, whose unit it undoes. */
  readonly per?: string;
  /** The search moves its reciprocal, in which the likelihood of degrees of freedom is nearly quadratic. */
  readonly reciprocal?: boolean;
}
