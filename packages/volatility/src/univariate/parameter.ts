/** A parameter and its range, for a series of unit variance. */
export interface Parameter {
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
  /** The search moves its reciprocal, in which the likelihood of degrees of freedom is nearly quadratic. */
  readonly reciprocal?: boolean;
}

export function slopeInCoordinate({ reciprocal }: Parameter, coordinate: number): number {
  return reciprocal ? -1 / (coordinate * coordinate) : 1;
}

/** `alpha`, `alpha2`, `alpha3`, ... */
export function lagged(name: string, lags: number, lower: number, upper: number): Parameter[] {
  return Array.from({ length: lags }, (_, k) => ({ name: k === 0 ? name : `${name}${k + 1}`, lower, upper }));
}
