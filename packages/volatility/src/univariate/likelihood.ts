import { type Matrix, type Vector, matrix } from "@tailfolio/core-linalg";
import type { ParameterValues } from "@tailfolio/core-plugin";
import type { AdditiveLogLikelihood, LinearLimit } from "@tailfolio/core-stats";
import type { Coordinates } from "./coordinates.js";
import { INFORMING_PERIODS, fisherInformation, productsOver } from "./information.js";
import { type Innovations, absoluteMeanOf } from "./laws/law.js";
import { AutoregressiveMean } from "./mean.js";
import { slopeInCoordinate } from "./parameter.js";
import { type Path, type Recursion, emptyPath } from "./processes/process.js";

const STEP = 1e-6;
const NUDGE = 1e-9;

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

/** A pass forward through mean, variance and law, and one back for the gradient. */
export class SeriesLikelihood implements GarchLikelihood {
  readonly scale: number;
  readonly lower: Vector;
  readonly upper: Vector;
  readonly limits: readonly LinearLimit[];
  readonly path: Path;
  readonly slopes: Vector;
  readonly #series: Vector;
  readonly #mean: AutoregressiveMean;
  readonly #recursion: Recursion;
  readonly #values: Vector;
  readonly #shape: Vector;
  readonly #byShape: Vector;
  readonly #state: Vector;
  readonly #adjoint: Vector;
  #innovations!: Innovations;
  #meanSquare = NaN;

  constructor(
    readonly coordinates: Coordinates,
    series: Vector,
  ) {
    const { specification, centre, scale } = coordinates;
    ({ scale: this.scale, lower: this.lower, upper: this.upper, limits: this.limits } = coordinates);
    const standardised = (this.#series = new Float64Array(series.length));
    for (let t = 0; t < series.length; t++) standardised[t] = (series[t] - centre) / scale;
    this.#mean = new AutoregressiveMean(specification.ar);
    this.#recursion = specification.process.recursion();
    this.#values = new Float64Array(specification.names.length);
    this.#shape = this.#values.subarray(specification.lawAt);
    this.#byShape = new Float64Array(this.#shape.length);
    this.#state = new Float64Array(this.#recursion.lags + 1);
    this.#adjoint = new Float64Array(series.length + this.#recursion.lags);
    this.path = emptyPath(series.length);
    this.slopes = new Float64Array(series.length);
  }

  evaluate(point: Vector, gradient: Vector): number {
    const logVariances = this.filter(point);
    const value = this.#innovations.logLikelihood(this.path.standardised, this.slopes, this.#byShape);
    this.backward(gradient);
    const { lawAt, process, law } = this.coordinates.specification;
    for (let j = 0; j < this.#shape.length; j++) {
      const indirect = process.centred ? this.#recursion.byAbsoluteMean * this.#absoluteMeanSlope(j) : 0;
      gradient[lawAt + j] = (this.#byShape[j] + indirect) * slopeInCoordinate(law.parameters[j], point[lawAt + j]);
    }
    return value - 0.5 * logVariances;
  }

  filter(point: Vector): number {
    const { processAt, process, law } = this.coordinates.specification;
    const recursion = this.#recursion;
    const values = this.coordinates.flip(point, this.#values);
    recursion.load(values, processAt);
    this.#innovations = law.at(this.#shape);
    if (process.centred) recursion.absoluteMean = absoluteMeanOf(this.#innovations);
    this.#meanSquare = this.#mean.load(values).filter(this.#series, this.path.residuals);
    return recursion.filter(this.path, recursion.start(this.#meanSquare, this.#state));
  }

  /** Whether an error in the first level is larger at the end of the sample, so that the filter never forgets its start. */
  amplifies(point: Vector): boolean {
    const [recursion, state] = [this.#recursion, this.#state];
    this.filter(point);
    const end = state[0];
    recursion.start(this.#meanSquare, state)[0] += NUDGE;
    recursion.filter(this.path, state);
    return Math.abs(state[0] - end) > NUDGE;
  }

  /** `byResidual` is any further slope of the likelihood in the residuals themselves. */
  backward(gradient: Vector, byResidual?: Vector): void {
    const { path, slopes } = this;
    const { processAt } = this.coordinates.specification;
    const byMeanSquare = this.#recursion.backward(path, this.#meanSquare, slopes, this.#adjoint, gradient, processAt);
    if (byResidual) for (let t = 0; t < slopes.length; t++) slopes[t] += byResidual[t];
    this.#mean.backward(this.#series, path.residuals, slopes, byMeanSquare, gradient);
  }

  parametersAt(point: Vector): ParameterValues {
    return this.coordinates.specification.named(this.coordinates.report(point));
  }

  pointOf(parameters: ParameterValues): Vector {
    return this.coordinates.locate(this.coordinates.specification.vectorOf(parameters));
  }

  terms(point: Vector): Vector {
    this.filter(point);
    const { standardised, precisions } = this.path;
    return precisions.map(
      (precision, t) =>
        Math.log(precision) +
        this.#innovations.logLikelihood(standardised.subarray(t, t + 1), this.slopes, this.#byShape),
    );
  }

  information(point: Vector): Matrix {
    const { specification } = this.coordinates;
    const innovations = this.#innovations;
    const own = point.slice(0, this.lower.length);
    return fisherInformation(specification, innovations, own, this.#productsOfSlopes(own));
  }

  /** The products that `fisherInformation` describes, by differences. */
  #productsOfSlopes(point: Vector): Matrix {
    const { processAt, lawAt, process } = this.coordinates.specification;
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
    for (let i = 0; i < (process.centred ? point.length : lawAt); i++) {
      if (this.lower[i] === this.upper[i]) continue;
      const step = point[i] + STEP > this.upper[i] ? -STEP : STEP;
      moved[i] += step;
      this.filter(moved);
      moved[i] = point[i];
      for (let r = 0, t = 0, k = i; r < rows; r++, t += stride, k += columns) {
        data[k] = (1 - precisions[t] / basePrecisions[r]) * (2 / step);
        if (i < processAt) data[k + point.length] = ((residuals[t] - baseResiduals[r]) * basePrecisions[r]) / step;
      }
    }
    return productsOver(residuals.length, slopes);
  }

  #absoluteMeanSlope(j: number): number {
    const { law } = this.coordinates.specification;
    const step = 1e-4 * Math.max(Math.abs(this.#shape[j]), 1);
    const at = (shift: number): number =>
      absoluteMeanOf(law.at(this.#shape.map((value, k) => (k === j ? value + shift : value))));
    return (at(step) - at(-step)) / (2 * step);
  }
}
