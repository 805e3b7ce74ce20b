import { type Matrix, type Vector, matrix, row } from "@tailfolio/core-linalg";
import type { ParameterValues } from "@tailfolio/core-plugin";
import type { AdditiveLogLikelihood, LinearLimit } from "@tailfolio/core-stats";
import type { GarchLikelihood } from "@tailfolio/volatility";
import { gramCharlier } from "./gram-charlier.js";
import { SHAPE_PARAMETERS, ShapePath } from "./shape-process.js";

const indexOf = (name: string): number => SHAPE_PARAMETERS.findIndex((parameter) => parameter.name === name);

/** The likelihood of a GARCH mean and variance under a moving Gram-Charlier law. A point is the layer's, then the shape's. */
export class ShapeLikelihood implements AdditiveLogLikelihood {
  readonly lower: Vector;
  readonly upper: Vector;
  readonly limits: readonly LinearLimit[];
  readonly #path: ShapePath;
  readonly #own: Vector;
  readonly #coefficients = new Float64Array(SHAPE_PARAMETERS.length);
  readonly #byCoefficient = new Float64Array(SHAPE_PARAMETERS.length);

  constructor(
    readonly layer: GarchLikelihood,
    private readonly leverage: boolean,
  ) {
    const bounds = (side: "lower" | "upper"): Vector =>
      Float64Array.of(
        ...layer[side],
        ...SHAPE_PARAMETERS.map((parameter) => (leverage || !parameter.name.endsWith("Gamma") ? parameter[side] : 0)),
      );
    [this.lower, this.upper] = [bounds("lower"), bounds("upper")];
    const padded = (values: Vector): Vector => this.lower.map((_, i) => values[i] ?? 0);
    // As for the variance, a loss must not be able to make k negative.
    const lossRaisesKurtosis = new Float64Array(this.lower.length);
    for (const name of ["kurtAlpha", "kurtGamma"]) lossRaisesKurtosis[layer.lower.length + indexOf(name)] = -1;
    this.limits = [
      ...layer.limits.map(({ coefficients, limit }) => ({ coefficients: padded(coefficients), limit })),
      ...(leverage ? [{ coefficients: lossRaisesKurtosis, limit: 0 }] : []),
    ];
    this.#path = new ShapePath(layer.path.standardised.length);
    this.#own = new Float64Array(layer.lower.length);
  }

  /** Of each coordinate. */
  get names(): string[] {
    return [...Object.keys(this.layer.parametersAt(this.#own)), ...SHAPE_PARAMETERS.map(({ name }) => name)];
  }

  evaluate(point: Vector, gradient: Vector): number {
    const { path, slopes } = this.layer;
    const logVariances = this.#filter(point);
    const value = this.#path.logLikelihood(this.#coefficients, path.standardised, slopes, this.#byCoefficient);
    this.layer.backward(gradient);
    gradient.set(this.#byCoefficient, this.#own.length);
    return value - 0.5 * logVariances;
  }

  terms(point: Vector): Vector {
    this.#filter(point);
    const { skewness, kurtosis } = this.#path;
    const { standardised, precisions } = this.layer.path;
    return standardised.map((z, t) => Math.log(precisions[t] * gramCharlier(skewness[t], kurtosis[t]).density(z)));
  }

  /** Near the normal, the scores of the shape are orthogonal to those of the mean and the variance. */
  information(point: Vector): Matrix {
    const own = this.#own.length;
    const ofShape = this.#path.information(this.#coefficients, this.layer.path.standardised);
    const ofLayer = this.layer.information(this.#own.slice());
    const whole = matrix(point.length, point.length);
    for (let i = 0; i < point.length; i++) {
      if (i < own) row(whole, i).set(row(ofLayer, i));
      else row(whole, i).set(row(ofShape, i - own), own);
    }
    return whole;
  }

  /** In the caller's units. Without leverage the two gammas are held at zero, and left out. */
  parametersAt(point: Vector): ParameterValues {
    const own = this.#own.length;
    const ofShape = SHAPE_PARAMETERS.map(({ name }, j) => [name, point[own + j]] as const);
    return {
      ...this.layer.parametersAt(point.subarray(0, own)),
      ...Object.fromEntries(ofShape.filter(([name]) => this.leverage || !name.endsWith("Gamma"))),
    };
  }

  /** A parameter that is not named is 0, so a nested model's will do. */
  pointOf(parameters: ParameterValues): Vector {
    return Float64Array.of(
      ...this.layer.pointOf(parameters),
      ...SHAPE_PARAMETERS.map(({ name }) => parameters[name] ?? 0),
    );
  }

  #filter(point: Vector): number {
    const own = this.#own;
    for (let i = 0; i < own.length; i++) own[i] = point[i];
    for (let j = 0; j < this.#coefficients.length; j++) this.#coefficients[j] = point[own.length + j];
    const logVariances = this.layer.filter(own);
    this.#path.filter(this.#coefficients, this.layer.path.standardised);
    return logVariances;
  }
}
