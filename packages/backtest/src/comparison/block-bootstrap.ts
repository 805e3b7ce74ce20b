import type { Vector } from "@tailfolio/core-linalg";
import type { Random } from "@tailfolio/core-stats";

/**
 * Politis and Romano's (1992) circular block bootstrap. Every series is resampled at the same blocks, which keeps
 * their dependence. The statistics need only sums over blocks, so no resampled series is ever built.
 */
export class BlockBootstrap {
  readonly resamples = 999;
  readonly blockLength: number;
  readonly blocksPerResample: number;
  /** The first period of each block, resample after resample. */
  readonly starts: Uint32Array;

  constructor(
    readonly periods: number,
    random: Random,
  ) {
    this.blockLength = Math.ceil(Math.cbrt(periods));
    this.blocksPerResample = Math.round(periods / this.blockLength);
    this.starts = new Uint32Array(this.resamples * this.blocksPerResample);
    for (let k = 0; k < this.starts.length; k++) this.starts[k] = random.integer(periods);
  }

  /** The mean of the block that starts at each period. */
  blockMeans(series: Vector): Vector {
    const { periods, blockLength } = this;
    const means = new Float64Array(periods);
    for (let t = 0; t < periods; t++) {
      let total = 0;
      for (let k = t; k < t + blockLength; k++) total += series[k < periods ? k : k - periods];
      means[t] = total / blockLength;
    }
    return means;
  }

  /** The mean of the series in each resample. */
  means(series: Vector): Vector {
    const { starts, blocksPerResample: count } = this;
    const blocks = this.blockMeans(series);
    return new Float64Array(this.resamples).map((_, resample) => {
      let total = 0;
      for (let k = resample * count; k < (resample + 1) * count; k++) total += blocks[starts[k]];
      return total / count;
    });
  }
}
