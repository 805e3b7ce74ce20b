import { type Matrix, type Vector, matrix } from "@tailfolio/core-linalg";
import { type Forecast, InputError, comomentsOf } from "@tailfolio/core-plugin";

/** M4 then takes 20 MB. */
const MAX_ASSETS = 40;

export interface ComomentMatrices {
  /** n by n²: the portfolio's third central moment is w' M3 (w ⊗ w). */
  readonly coskewness: Matrix;
  /** n by n³: the portfolio's fourth central moment is w' M4 (w ⊗ w ⊗ w). */
  readonly cokurtosis: Matrix;
}

/** The M3 and M4 matrices of any forecast, by polarising the gradients of its moments. Nothing else in Tailfolio needs them. */
export function comomentMatrices(forecast: Forecast): ComomentMatrices {
  const n = forecast.assets.length;
  if (n > MAX_ASSETS) {
    throw new InputError(
      `The co-kurtosis matrix of ${n} assets has ${n ** 4} entries, and the limit is ${MAX_ASSETS} assets. comomentsOf(forecast) gives any portfolio's moments without it.`,
      { code: "too-many-assets" },
    );
  }
  const comoments = comomentsOf(forecast);
  const [weights, second, third, fourth] = [0, 1, 2, 3].map(() => new Float64Array(n));
  /** The sum over the signs of all but the first asset, of the signs' product times the gradient at those signed assets. */
  const polarise = (assets: readonly number[], gradient: Vector): Vector => {
    const total = new Float64Array(n);
    for (let pattern = 0; pattern < 1 << (assets.length - 1); pattern++) {
      const signs: number[] = assets.map((_, k) => ((pattern >> k) & 1 ? -1 : 1));
      weights.fill(0);
      assets.forEach((asset, k) => (weights[asset] += signs[k]));
      comoments.at(weights, { second, third, fourth });
      const product = signs.reduce((a, b) => a * b, 1);
      for (let i = 0; i < n; i++) total[i] += product * gradient[i];
    }
    return total;
  };
  const [coskewness, cokurtosis] = [matrix(n, n ** 2), matrix(n, n ** 3)];
  const store = (target: Matrix, values: Vector, divisor: number, columns: readonly number[]): void => {
    for (const at of columns) for (let i = 0; i < n; i++) target.data[i * target.columns + at] = values[i] / divisor;
  };
  for (let j = 0; j < n; j++) {
    for (let k = 0; k <= j; k++) {
      store(coskewness, polarise([j, k], third), 3 * 4, [j * n + k, k * n + j]);
      for (let l = 0; l <= k; l++) {
        const orders = [j, k, l].flatMap((a, p, all) => {
          const [b, c] = all.filter((_, q) => q !== p);
          return [(a * n + b) * n + c, (a * n + c) * n + b];
        });
        store(cokurtosis, polarise([j, k, l], fourth), 4 * 24, orders);
      }
    }
  }
  return { coskewness, cokurtosis };
}
