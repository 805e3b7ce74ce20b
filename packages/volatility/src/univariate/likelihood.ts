import { type Matrix, type Vector, gram, matrix, transpose } from "@tailfolio/core-linalg";
import type { ParameterValues } from "@tailfolio/core-plugin";
import type { AdditiveLogLikelihood, LinearLimit } from "@tailfolio/core-stats";
import type { Coordinates } from "./coordinates.js";
import { type Innovations, absoluteMeanOf, informationOf } from "./laws/law.js";
import { AutoregressiveMean } from "./mean.js";
import { type Path, type Recursion, emptyPath } from "./processes/process.js";

const STEP = 1e-6;

/**
 * A model's likelihood on a series divided by `scale`. A larger model, as with moving skewness or correlations,
 * calls `filter`, writes `slopes` from the path, and calls `backward`. It reads a point from the start of its own.
 */
export interface GarchLikelihood extends AdditiveLogLikelihood {
  /** Less ln(scale) a period, a value of the likelihood is in the caller's units. */
  readonly scale: number;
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
    const { lawAt, process } = this.coordinates.specification;
    for (let j = 0; j < this.#shape.length; j++) {
      const indirect = process.centred ? this.#recursion.byAbsoluteMean * this.#absoluteMeanSlope(j) : 0;
      gradient[lawAt + j] = (this.#byShape[j] + indirect) * this.#shapeSlope(j);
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

  /** Fisher's information: the law's for one period, carried to the parameters by the slopes of the path. */
  information(point: Vector): Matrix {
    const { processAt, lawAt } = this.coordinates.specification;
    const size = this.lower.length;
    point = point.subarray(0, size);
    const perPeriod = informationOf(this.#innovations, size - lawAt);
    // Each way in which a parameter acts on a period: through which of the law's channels, by which path, how strongly.
    const effects = Array.from(point, (_, i) => ({ i, channel: 1, row: i, weight: 1 }));
    for (let i = 0; i < processAt; i++) effects.push({ i, channel: 0, row: size + i, weight: 1 });
    for (let j = 0; lawAt + j < size; j++)
      effects.push({ i: lawAt + j, channel: 2 + j, row: size + processAt, weight: this.#shapeSlope(j) });
    const products = gram(transpose(this.#pathSlopes(point)));
    const information = matrix(size, size);
    for (const a of effects) {
      for (const b of effects) {
        const channels = perPeriod.data[a.channel * perPeriod.rows + b.channel];
        information.data[a.i * size + b.i] +=
          a.weight * b.weight * channels * products.data[a.row * products.rows + b.row];
      }
    }
    return information;
  }

  /** In rows: the log variance's slope in each parameter, the scaled residual's in each of the mean's, and ones. */
  #pathSlopes(point: Vector): Matrix {
    const { processAt, lawAt, process } = this.coordinates.specification;
    const { residuals, precisions } = this.path;
    const periods = residuals.length;
    const [baseResiduals, basePrecisions] = [residuals.slice(), precisions.slice()];
    const slopes = matrix(point.length + processAt + 1, periods);
    const { data } = slopes;
    const moved = point.slice();
    for (let i = 0; i < (process.centred ? point.length : lawAt); i++) {
      if (this.lower[i] === this.upper[i]) continue;
      const step = point[i] + STEP > this.upper[i] ? -STEP : STEP;
      moved[i] += step;
      this.filter(moved);
      moved[i] = point[i];
      for (let t = 0, k = i * periods; t < periods; t++, k++)
        data[k] = (1 - precisions[t] / basePrecisions[t]) * (2 / step);
      if (i >= processAt) continue;
      for (let t = 0, k = (point.length + i) * periods; t < periods; t++, k++)
        data[k] = ((residuals[t] - baseResiduals[t]) * basePrecisions[t]) / step;
    }
    data.fill(1, data.length - periods);
    return slopes;
  }

  /** The slope of the law's parameter `j` in its coordinate. */
  #shapeSlope(j: number): number {
    return this.coordinates.specification.law.parameters[j].reciprocal ? -(this.#shape[j] ** 2) : 1;
  }

  #absoluteMeanSlope(j: number): number {
    const { law } = this.coordinates.specification;
    const step = 1e-4 * Math.max(Math.abs(this.#shape[j]), 1);
    const at = (shift: number): number =>
      absoluteMeanOf(law.at(this.#shape.map((value, k) => (k === j ? value + shift : value))));
    return (at(step) - at(-step)) / (2 * step);
  }
}
