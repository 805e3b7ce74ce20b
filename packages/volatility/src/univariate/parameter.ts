import type { ModelParameter } from "@tailfolio/core-plugin";

export function slopeInCoordinate({ reciprocal }: ModelParameter, coordinate: number): number {
  return reciprocal ? -1 / (coordinate * coordinate) : 1;
}

/** `alpha`, `alpha2`, `alpha3`, ... */
export function lagged(name: string, lags: number, lower: number, upper: number): ModelParameter[] {
  return Array.from({ length: lags }, (_, k) => ({ name: k === 0 ? name : `${name}${k + 1}`, lower, upper }));
}
