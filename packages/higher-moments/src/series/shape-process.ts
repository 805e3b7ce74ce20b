import { type Matrix, type Vector, gram, matrix } from "@tailfolio/core-linalg";
import { LOG_ROOT_TWO_PI } from "@tailfolio/core-stats";

/** The s and k of the Gram-Charlier density in one period. */
export interface Shape {
  readonly skewness: number;
  readonly kurtosis: number;
}

/** In the order of a shape process's coefficients. The gammas are the leverage terms. */
export const SHAPE_PARAMETERS = [
  { name: "skewOmega", lower: -Infinity, upper: Infinity },
  { name: "skewAlpha", lower: -1, upper: 1 },
  { name: "skewGamma", lower: -1, upper: 1 },
  { name: "skewBeta", lower: -0.999, upper: 0.999 },
  { name: "kurtOmega", lower: 0, upper: Infinity },
  { name: "kurtAlpha", lower: 0, upper: 1 },
  { name: "kurtGamma", lower: -1, upper: 1 },
  { name: "kurtBeta", lower: 0, upper: 0.999 },
] as const;

/** What the first period's s and k multiply each coefficient by: before the sample, z is standard normal. */
const PRESAMPLE = [1, 0, -Math.sqrt(2 / Math.PI), 0, 1, 3, 1.5, 3];
/** Fisher's information on s and on k in one period, at the normal. */
const INFORMATION = [2 / 3, 1 / 6];

function firstShape(coefficients: Vector): Shape {
  const levels = [0, 0];
  PRESAMPLE.forEach((regressor, j) => (levels[j >> 2] += regressor * coefficients[j]));
  return { skewness: levels[0], kurtosis: levels[1] };
}

/** The s and k of each period of some standardised residuals z, and of the period after them. */
export class ShapePath {
  readonly skewness: Vector;
  readonly kurtosis: Vector;

  constructor(periods: number) {
    this.skewness = new Float64Array(periods + 1);
    this.kurtosis = new Float64Array(periods + 1);
  }

  at(t: number): Shape {
    return { skewness: this.skewness[t], kurtosis: this.kurtosis[t] };
  }

  /** Nakagawa and Uchiyama's (3) and (4): s = omega + (alpha + gamma [z < 0]) z³ + beta s, and k alike with z⁴. */
  filter(c: Vector, residuals: Vector, first: Shape = firstShape(c)): this {
    const { skewness, kurtosis } = this;
    let s = (skewness[0] = first.skewness);
    let k = (kurtosis[0] = first.kurtosis);
    for (let t = 0; t < residuals.length; t++) {
      const z = residuals[t];
      const square = z * z;
      const lossCube = 0.5 * (z - Math.abs(z)) * square;
      skewness[t + 1] = s = c[0] + c[1] * square * z + c[2] * lossCube + c[3] * s;
      kurtosis[t + 1] = k = c[4] + c[5] * square * square + c[6] * lossCube * z + c[7] * k;
    }
    return this;
  }

  /**
   * The sum of the log densities after `filter`, which is (11) with its last term corrected to -ln Γ. Its slopes in
   * each residual and each coefficient come from one pass backward.
   */
  logLikelihood(c: Vector, residuals: Vector, byResidual: Vector, byCoefficient: Vector): number {
    const { skewness, kurtosis } = this;
    byCoefficient.fill(0);
    let total = -residuals.length * LOG_ROOT_TWO_PI;
    let product = 1;
    // The slopes in the following period's s and k.
    let byS = 0;
    let byK = 0;
    for (let t = residuals.length - 1; t >= 0; t--) {
      const z = residuals[t];
      const square = z * z;
      const loss = 0.5 * (z - Math.abs(z));
      const s = skewness[t];
      const excess = kurtosis[t] - 3;
      byCoefficient[0] += byS;
      byCoefficient[1] += byS * square * z;
      byCoefficient[2] += byS * square * loss;
      byCoefficient[3] += byS * s;
      byCoefficient[4] += byK;
      byCoefficient[5] += byK * square * square;
      byCoefficient[6] += byK * square * loss * loss;
      byCoefficient[7] += byK * kurtosis[t];
      const third = z * (square - 3) * (1 / 6);
      const fourth = (square * (square - 6) + 3) * (1 / 24);
      const psi = 1 + s * third + excess * fourth;
      const overGamma = 1 / (1 + s * s * (1 / 6) + excess * excess * (1 / 24));
      const pull = 2 / psi;
      const later = 3 * byS * (c[1] * square + c[2] * loss * loss) + 4 * byK * square * (c[5] * z + c[6] * loss);
      byResidual[t] = pull * (0.5 * s * (square - 1) + excess * third) - z + later;
      byS = pull * third - s * (1 / 3) * overGamma + c[3] * byS;
      byK = pull * fourth - excess * (1 / 12) * overGamma + c[7] * byK;
      total -= 0.5 * square;
      product *= psi * psi * overGamma;
      if (product > 1e-100 && product < 1e100) continue;
      total += Math.log(product);
      product = 1;
    }
    for (let j = 0; j < PRESAMPLE.length; j++) byCoefficient[j] += (j < 4 ? byS : byK) * PRESAMPLE[j];
    return total + Math.log(product);
  }

  /** Fisher's information on the coefficients after `filter`, as if the density were normal. */
  information(c: Vector, residuals: Vector): Matrix {
    const size = PRESAMPLE.length;
    const slopes = matrix(residuals.length, size);
    const { data } = slopes;
    data.set(PRESAMPLE);
    for (let t = 0, at = 0; t < residuals.length - 1; t++) {
      const z = residuals[t];
      for (let half = 0, power = z * z * z; half < 2; half++, at += 4, power *= z) {
        const beta = c[4 * half + 3];
        data[at + size] = 1 + beta * data[at];
        data[at + size + 1] = power + beta * data[at + 1];
        data[at + size + 2] = (z < 0 ? power : 0) + beta * data[at + 2];
        data[at + size + 3] = (half === 0 ? this.skewness : this.kurtosis)[t] + beta * data[at + 3];
      }
    }
    const information = gram(slopes);
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) information.data[i * size + j] *= i >> 2 === j >> 2 ? INFORMATION[i >> 2] : 0;
    return information;
  }
}

/** `filter` for one period, in place on s and k. */
export function stepShape(c: Vector, shape: Vector, z: number): void {
  const cube = z * z * z;
  shape[0] = c[0] + (z < 0 ? c[1] + c[2] : c[1]) * cube + c[3] * shape[0];
  shape[1] = c[4] + (z < 0 ? c[5] + c[6] : c[5]) * cube * z + c[7] * shape[1];
}
