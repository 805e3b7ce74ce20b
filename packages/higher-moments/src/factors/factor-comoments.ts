import { type Matrix, type Vector, multiplyTransposedVector, multiplyVector } from "@tailfolio/core-linalg";
import type { ByMoment, Comoments } from "@tailfolio/core-plugin";

/**
 * The co-moments of assets that are `loadings` times independent factors with these central moments. For b = Z'w,
 * m2 = Σ b² m2_i, m3 = Σ b³ m3_i and m4 = Σ b⁴ (m4_i - 3 m2_i²) + 3 m2². The "diagonal" co-kurtosis is Nakagawa and
 * Uchiyama's (26), m4 = Σ b⁴ m4_i, which drops the products of two factors' variances.
 */
export function factorComoments(
  loadings: Matrix,
  { second, third, fourth }: ByMoment<Vector>,
  cokurtosis: "full" | "diagonal",
): Comoments {
  const cross = cokurtosis === "full" ? 3 : 0;
  const own = fourth.map((moment, i) => moment - cross * second[i] ** 2);
  const count = loadings.columns;
  const [b, first, middle, last] = [0, 1, 2, 3].map(() => new Float64Array(count));
  return {
    at(weights, gradients) {
      multiplyTransposedVector(loadings, weights, b);
      let [m2, m3, m4] = [0, 0, 0];
      for (let i = 0; i < count; i++) {
        const square = b[i] * b[i];
        m2 += square * second[i];
        m3 += square * b[i] * third[i];
        m4 += square * square * own[i];
      }
      if (gradients) {
        for (let i = 0; i < count; i++) {
          first[i] = 2 * b[i] * second[i];
          middle[i] = 3 * b[i] * b[i] * third[i];
          last[i] = 4 * b[i] * b[i] * b[i] * own[i] + 2 * cross * m2 * first[i];
        }
        multiplyVector(loadings, first, gradients.second);
        multiplyVector(loadings, middle, gradients.third);
        multiplyVector(loadings, last, gradients.fourth);
      }
      return { second: m2, third: m3, fourth: m4 + cross * m2 * m2 };
    },
    curvature(weights, directions, out) {
      multiplyTransposedVector(loadings, weights, b);
      multiplyTransposedVector(loadings, directions.second, first);
      multiplyTransposedVector(loadings, directions.third, middle);
      multiplyTransposedVector(loadings, directions.fourth, last);
      let [m2, overlap] = [0, 0];
      for (let i = 0; i < count; i++) {
        m2 += b[i] * b[i] * second[i];
        overlap += b[i] * second[i] * last[i];
      }
      for (let i = 0; i < count; i++) {
        const ofFourth =
          12 * b[i] * b[i] * own[i] * last[i] + cross * second[i] * (8 * overlap * b[i] + 4 * m2 * last[i]);
        first[i] = 2 * second[i] * first[i] + 6 * b[i] * third[i] * middle[i] + ofFourth;
      }
      multiplyVector(loadings, first, out);
    },
  };
}
