// Ledoit and Wolf's (2008) studentised bootstrap for a Sharpe ratio and for a difference of two.
import type { Vector } from "@tailfolio/core-linalg";
import type { BlockBootstrap } from "./block-bootstrap.js";

/** The first and second moments of the block that starts at each period. */
export type BlockMoments = readonly [first: Vector, second: Vector];

export interface StudentisedEstimate {
  readonly estimate: number;
  readonly standardError: number;
  /** For each resample, its estimate's distance from the sample's, in its own standard errors. */
  readonly draws: Vector;
}

export function blockMoments(excessReturns: Vector, bootstrap: BlockBootstrap): BlockMoments {
  return [bootstrap.blockMeans(excessReturns), bootstrap.blockMeans(excessReturns.map((value) => value * value))];
}

/** The Sharpe ratio, a period, of `own`, less that of `other` if given. */
export function studentisedSharpe(
  bootstrap: BlockBootstrap,
  own: BlockMoments,
  other?: BlockMoments,
): StudentisedEstimate {
  const { periods, resamples, blocksPerResample: count, starts } = bootstrap;
  const influence = new Float64Array(periods);
  const evaluate = (blocks: Uint32Array, at: number, size: number): [estimate: number, standardError: number] => {
    influence.fill(0, 0, size);
    const estimate =
      addInfluence(own, blocks, at, size, 1, influence) -
      (other ? addInfluence(other, blocks, at, size, -1, influence) : 0);
    let squares = 0;
    for (let k = 0; k < size; k++) squares += influence[k] * influence[k];
    return [estimate, Math.sqrt(squares / size / count)];
  };
  const [estimate, standardError] = evaluate(
    new Uint32Array(periods).map((_, t) => t),
    0,
    periods,
  );
  const draws = new Float64Array(resamples).map((_, resample) => {
    const [value, error] = evaluate(starts, resample * count, count);
    return error > 0 ? (value - estimate) / error : 0;
  });
  return { estimate, standardError, draws };
}

/** Returns the Sharpe ratio over some blocks, and adds each block's effect on it, by the delta method, to `influence`. */
function addInfluence(
  [first, second]: BlockMoments,
  blocks: Uint32Array,
  at: number,
  size: number,
  sign: number,
  influence: Vector,
): number {
  let mean = 0,
    square = 0;
  for (let k = at; k < at + size; k++) {
    mean += first[blocks[k]];
    square += second[blocks[k]];
  }
  mean /= size;
  square /= size;
  const variance = square - mean * mean;
  if (!(variance > 0)) return 0;
  const scale = sign / (variance * Math.sqrt(variance));
  for (let k = 0; k < size; k++) {
    const block = blocks[at + k];
    influence[k] += scale * (square * (first[block] - mean) - 0.5 * mean * (second[block] - square));
  }
  return mean / Math.sqrt(variance);
}

/** The symmetric interval at `confidence`. It lies above zero exactly when the p-value of this estimate alone is that low. */
export function interval(
  { estimate, standardError, draws }: StudentisedEstimate,
  confidence: number,
): [low: number, high: number] {
  const reach = standardError * draws.map(Math.abs).sort()[Math.round(confidence * (draws.length + 1)) - 1];
  return [estimate - reach, estimate + reach];
}

/**
 * Romano and Wolf's (2005) step-down p-values that each estimate is above zero. They allow for the whole search:
 * the chance that any estimate that is truly zero or less gets one under 5% is 5% at most. Draws count by their size,
 * as in `interval`, so that a p-value under 5% never stands beside an interval that includes zero.
 */
export function stepDownPValues(estimates: readonly StudentisedEstimate[]): number[] {
  const statistics = estimates.map(({ estimate, standardError }) => estimate / standardError);
  const weakestFirst = estimates.map((_, k) => k).sort((a, b) => statistics[a] - statistics[b]);
  const largest = new Float64Array(estimates[0]?.draws.length ?? 0).fill(-Infinity);
  const pValues: number[] = [];
  for (const k of weakestFirst) {
    estimates[k].draws.forEach((draw, resample) => (largest[resample] = Math.max(largest[resample], Math.abs(draw))));
    pValues[k] = (1 + largest.filter((draw) => draw >= statistics[k]).length) / (1 + largest.length);
  }
  let floor = 0;
  for (const k of weakestFirst.reverse()) floor = pValues[k] = Math.max(floor, pValues[k]);
  return pValues;
}
