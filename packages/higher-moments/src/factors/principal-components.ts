import {
  type Matrix,
  type Vector,
  eigenpairs,
  gram,
  matrix,
  multiply,
  rowRange,
  transpose,
} from "@tailfolio/core-linalg";

/** A direction with less than this share of the largest variance is rounding error. */
const RANK_TOLERANCE = 1e-12;

/** The components with any variance, largest first. Centred rows are `scores` times `loadings` transposed. */
export interface PrincipalComponents {
  /** Periods by components, each with mean square 1. */
  readonly scores: Matrix;
  /** Assets by components: takes a centred row to its scores. */
  readonly whitening: Matrix;
  /** Assets by components. */
  readonly loadings: Matrix;
}

/** Each component is signed so that its largest score is positive, which does not depend on the order of the assets. */
export function principalComponents(centred: Matrix): PrincipalComponents {
  const { rows } = centred;
  const { values, vectors } = eigenpairs(gram(centred));
  const deviations = values
    .filter((value) => value > RANK_TOLERANCE * values[0])
    .map((value) => Math.sqrt(value / rows));
  const rank = deviations.length;
  const axes = transpose(rowRange(vectors, 0, rank));
  const projected = multiply(centred, axes);
  const extremes = new Float64Array(rank);
  projected.data.forEach((score, at) => {
    if (Math.abs(score) > Math.abs(extremes[at % rank])) extremes[at % rank] = score;
  });
  const signed = deviations.map((deviation, k) => Math.sign(extremes[k]) * deviation);
  const inverse = signed.map((deviation) => 1 / deviation);
  return {
    scores: scaleColumns(projected, inverse),
    whitening: scaleColumns(axes, inverse),
    loadings: scaleColumns(axes, signed),
  };
}

export function scaleColumns({ rows, columns, data }: Matrix, scales: Vector): Matrix {
  return matrix(
    rows,
    columns,
    data.map((value, at) => value * scales[at % columns]),
  );
}
