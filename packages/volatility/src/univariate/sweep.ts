import { row, sum } from "@tailfolio/core-linalg";
import type { VariancePath } from "@tailfolio/core-plugin";
import { variance } from "@tailfolio/core-stats";
import { Filter, type Memory, varianceIn } from "./filter.js";
import { standardiseVariances } from "./kernels/levels.js";
import { type Sample, processSide } from "./sample.js";
import type { Parts } from "./specification.js";

/** What a pass over a sample finds, besides the path. */
export interface Sweep {
  /** Of the residuals, with any premium taken at the sample's variance. It stands for all that came before the sample. */
  readonly meanSquare: number;
  /** The sum of the log variances: NaN if one is not positive. */
  readonly logVariances: number;
  /** The log density of the side data, under the process's measurement equation if it has one. */
  readonly measured: number;
  /** Whether the recursion's own `filter` ran, so that its `backward` can. */
  readonly filtered: boolean;
  readonly end: Memory;
}

/**
 * Runs a model over a sample and fills in the path. The second scratch vector gets each
 * period's share of `measured`. `nudge` is added to the first entry of the first state.
 */
export function sweep(parts: Parts, sample: Sample, path: VariancePath, nudge = 0): Sweep {
  const { series, side } = sample;
  const { mean, recursion } = parts;
  const { inMean, regressors } = mean.terms;
  const { residuals } = path;
  const hasSide = side.columns > 0;
  const recent = mean.emptyMemory();
  const meanSquare = mean.filter(series, side, inMean ? variance(series) : 0, residuals, recent);
  const state = recursion.start(meanSquare, hasSide ? side.data.subarray(regressors.length, side.columns) : side.data);
  state[0] += nudge;
  let end: Memory = { state, recent, side: hasSide ? row(side, series.length) : side.data };
  const [variances, measures] = path.scratch;
  if (recursion.filter && !inMean) {
    const logVariances = recursion.filter(path, state, processSide(sample, regressors.length));
    return { meanSquare, logVariances, measured: recursion.measurement ? sum(measures) : 0, filtered: true, end };
  }
  let measured = 0;
  if (!inMean && side.columns === regressors.length) {
    const none = new Float64Array(0);
    for (let t = 0; t < series.length; t++) {
      variances[t] = varianceIn(recursion, state);
      recursion.step(state, residuals[t], none);
    }
  } else {
    const filter = (end = new Filter(parts, { state, recent: recent.fill(0), side: row(side, 0) }));
    const { measurement } = recursion;
    for (let t = 0; t < series.length; t++) {
      variances[t] = filter.variance;
      residuals[t] = series[t] - filter.mean;
      filter.read(side.data, (t + 1) * side.columns);
      if (measurement) measured += measures[t] = measurement.logDensity(filter.state, residuals[t], filter.own);
      filter.pass(series[t]);
    }
  }
  return { meanSquare, logVariances: standardiseVariances(path, variances), measured, filtered: false, end };
}
