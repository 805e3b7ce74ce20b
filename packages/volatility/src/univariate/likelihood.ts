import { type Matrix, type Vector, matrix } from "@tailfolio/core-linalg";
import { type ParameterValues, type VariancePath, emptyVariancePath } from "@tailfolio/core-plugin";
import { type AdditiveLogLikelihood, type LinearLimit, outerProductOfScores } from "@tailfolio/core-stats";
import type { Coordinates } from "./coordinates.js";
import { fisherInformation } from "./information.js";
import { MeanEquation } from "./mean.js";
import { slopeInCoordinate } from "./parameter.js";
import { type Sample, processSide } from "./sample.js";
import { INFORMING_PERIODS, productsOver } from "./sampled-products.js";
import type { Parts } from "./specification.js";
import { type Sweep, sweep } from "./sweep.js";

const STEP = 1e-6;
const NUDGE = 1e-9;

interface Path extends VariancePath {
  /** The variance, its logarithm or a power of it, as the process has it. */
  readonly levels: Vector;
}

/**
 * A model's likelihood on a series divided by `scale`. A larger model, as with moving skewness or correlations,
 * calls `filter`, writes `slopes` from the path, and calls `backward`. It reads a point from the start of its own.
 */
export interface GarchLikelihood extends AdditiveLogLikelihood {
  /** Less ln(scale) a period, a value of the likelihood is in the caller's units. */
  readonly scale: number;
  readonly limits: readonly LinearLimit[];
  /** Of the last point filtered. */
  readonly path: Path;
  /** The slope in each standardised residual of the likelihood less its terms in the log variance. */
  readonly slopes: Vector;
  /** Fills in the path and returns the sum of the log variances. */
  filter(point: Vector): number;
  /** Writes the gradient in the parameters of the mean and the variance, and spends `slopes`. */
  backward(gradient: Vector): void;
  information(point: Vector): Matrix;
  /** In the caller's units. */
  parametersAt(point: Vector): ParameterValues;
  /** The inverse of `parametersAt`. A parameter that is not named is 0, so a nested model's will do. */
  pointOf(parameters: ParameterValues): Vector;
}

/** A pass forward through mean, variance and law, and one back for the gradient, or else differences of the first. */
export class SeriesLikelihood implements GarchLikelihood {
  readonly scale: number;
  readonly lower: Vector;
  readonly upper: Vector;
  readonly limits: readonly LinearLimit[];
  readonly path: Path;
  readonly slopes: Vector;
  readonly #sample: Sample;
  readonly #mean: MeanEquation;
  readonly #point: Vector;
  readonly #values: Vector;
  readonly #byShape: Vector;
  readonly #byProcess: Vector;
  /** What the law's coordinates do through the recursion. */
  readonly #throughProcess: Vector;
  #parts!: Parts;
  #sweep!: Sweep;
  #other: VariancePath | undefined;

  constructor(
    readonly coordinates: Coordinates,
    sample: Sample,
  ) {
    const { names, terms, process, law } = coordinates.specification;
    ({ scale: this.scale, lower: this.lower, upper: this.upper, limits: this.limits } = coordinates);
    this.#sample = coordinates.standardise(sample);
    this.#mean = new MeanEquation(terms);
    this.#point = new Float64Array(names.length);
    this.#values = new Float64Array(names.length);
    this.#byShape = new Float64Array(law.parameters.length);
    this.#throughProcess = new Float64Array(law.parameters.length);
    this.#byProcess = new Float64Array(process.parameters.length);
    const path = emptyVariancePath(sample.series.length);
    this.path = { ...path, levels: path.scratch[0] };
    this.slopes = new Float64Array(sample.series.length);
  }

  evaluate(point: Vector, gradient: Vector): number {
    const logVariances = this.filter(point);
    if (!Number.isFinite(logVariances)) return NaN;
    const value = this.#parts.shocks.logLikelihood(this.path.standardised, this.slopes, this.#byShape);
    this.backward(gradient);
    const { lawAt, law } = this.coordinates.specification;
    for (let j = 0; j < law.parameters.length; j++)
      gradient[lawAt + j] =
        this.#byShape[j] * slopeInCoordinate(law.parameters[j], point[lawAt + j]) + this.#throughProcess[j];
    return value - 0.5 * logVariances;
  }

  filter(point: Vector): number {
    for (let i = 0; i < this.#point.length; i++) this.#point[i] = point[i];
    this.#parts = this.#partsAt(point, this.#mean);
    const { logVariances, measured } = (this.#sweep = sweep(this.#parts, this.#sample, this.path));
    return logVariances - 2 * measured;
  }

  /** Whether an error in the first level is larger at the end of the sample, so that the filter never forgets its start. */
  amplifies(point: Vector): boolean {
    const parts = this.#partsAt(point);
    const [plain, nudged] = [0, NUDGE].map((nudge) => sweep(parts, this.#sample, this.path, nudge).end.state[0]);
    return Math.abs(nudged - plain) > NUDGE;
  }

  /** `byResidual` is any further slope of the likelihood in the residuals themselves. */
  backward(gradient: Vector, byResidual?: Vector): void {
    const { path, slopes } = this;
    const { mean, recursion, shocks } = this.#parts;
    if (!(this.#sweep.filtered && recursion.backward)) return this.#difference(gradient, byResidual);
    const { processAt, lawAt, law } = this.coordinates.specification;
    const { byMeanSquare, byAbsoluteMean } = recursion.backward(
      path,
      this.#sweep.meanSquare,
      slopes,
      this.#byProcess,
      processSide(this.#sample, mean.terms.regressors.length),
    );
    for (let k = 0; k < this.#byProcess.length; k++) gradient[processAt + k] = this.#byProcess[k];
    if (byResidual) for (let t = 0; t < slopes.length; t++) slopes[t] += byResidual[t];
    mean.backward(this.#sample.series, this.#sample.side, path.residuals, slopes, byMeanSquare, gradient);
    for (let j = 0; j < law.parameters.length; j++)
      this.#throughProcess[j] = byAbsoluteMean
        ? byAbsoluteMean * shocks.absoluteMeanSlope(j) * slopeInCoordinate(law.parameters[j], this.#point[lawAt + j])
        : 0;
  }

  parametersAt(point: Vector): ParameterValues {
    return this.coordinates.specification.named(this.coordinates.report(point));
  }

  pointOf(parameters: ParameterValues): Vector {
    return this.coordinates.locate(this.coordinates.specification.vectorOf(parameters));
  }

  terms(point: Vector): Vector {
    this.filter(point);
    const { standardised, precisions, scratch } = this.path;
    const { shocks, recursion } = this.#parts;
    const terms = precisions.map(
      (precision, t) => Math.log(precision) + shocks.innovations.logDensity(standardised[t]),
    );
    return recursion.measurement ? terms.map((term, t) => term + scratch[1][t]) : terms;
  }

  information(point: Vector): Matrix {
    const own = point.slice(0, this.lower.length);
    const { shocks, recursion } = this.#parts;
    if (recursion.measurement) return outerProductOfScores(this, own, this.terms(own));
    return fisherInformation(this.coordinates.specification, shocks, own, this.#productsOfSlopes(own));
  }

  #partsAt(point: Vector, mean?: MeanEquation): Parts {
    return this.coordinates.specification.partsAt(
      this.coordinates.flip(point, this.#values),
      mean,
      this.#parts?.shocks,
    );
  }

  /** The coordinates that move the path. */
  #moving(): number {
    return this.#parts.shocks.consulted ? this.lower.length : this.coordinates.specification.lawAt;
  }

  /** Central differences of the path alone: the law's slopes are known, so it is not evaluated again. */
  #difference(gradient: Vector, byResidual?: Vector): void {
    const { slopes, lower, upper } = this;
    const { lawAt } = this.coordinates.specification;
    const path = (this.#other ??= emptyVariancePath(slopes.length));
    const base = this.path;
    const moved = this.#point.slice();
    const changeAt = (i: number, value: number): number => {
      moved[i] = value;
      const { logVariances, measured } = sweep(this.#partsAt(moved), this.#sample, path);
      moved[i] = this.#point[i];
      let change = measured - this.#sweep.measured - 0.5 * (logVariances - this.#sweep.logVariances);
      for (let t = 0; t < slopes.length; t++) change += slopes[t] * (path.standardised[t] - base.standardised[t]);
      for (let t = 0; byResidual && t < slopes.length; t++)
        change += byResidual[t] * (path.residuals[t] - base.residuals[t]);
      return change;
    };
    for (let i = 0; i < this.#moving(); i++) {
      const at = moved[i];
      const [high, low] = [Math.min(at + STEP, upper[i]), Math.max(at - STEP, lower[i])];
      let slope = 0;
      if (high > low) {
        const [ahead, behind] = [changeAt(i, high), changeAt(i, low)];
        // A step across a restriction may leave the recursion with no variance.
        if (Number.isNaN(ahead)) slope = behind / (low - at);
        else slope = Number.isNaN(behind) ? ahead / (high - at) : (ahead - behind) / (high - low);
      }
      if (i < lawAt) gradient[i] = slope;
      else this.#throughProcess[i - lawAt] = slope;
    }
  }

  /** The products that `fisherInformation` describes, by differences. */
  #productsOfSlopes(point: Vector): Matrix {
    const { processAt } = this.coordinates.specification;
    const { residuals, precisions } = this.path;
    const stride = Math.ceil(residuals.length / INFORMING_PERIODS);
    const slopes = matrix(Math.ceil(residuals.length / stride), point.length + processAt + 1);
    const { rows, columns, data } = slopes;
    const [baseResiduals, basePrecisions] = [new Float64Array(rows), new Float64Array(rows)];
    for (let r = 0; r < rows; r++) {
      baseResiduals[r] = residuals[r * stride];
      basePrecisions[r] = precisions[r * stride];
      data[(r + 1) * columns - 1] = 1;
    }
    const moved = point.slice();
    for (let i = 0, moving = this.#moving(); i < moving; i++) {
      if (this.lower[i] === this.upper[i]) continue;
      const step = point[i] + STEP > this.upper[i] ? -STEP : STEP;
      moved[i] += step;
      const exists = Number.isFinite(this.filter(moved));
      moved[i] = point[i];
      if (!exists) continue;
      for (let r = 0, t = 0, k = i; r < rows; r++, t += stride, k += columns) {
        data[k] = (1 - precisions[t] / basePrecisions[r]) * (2 / step);
        if (i < processAt) data[k + point.length] = ((residuals[t] - baseResiduals[r]) * basePrecisions[r]) / step;
      }
    }
    return productsOver(residuals.length, slopes);
  }
}
