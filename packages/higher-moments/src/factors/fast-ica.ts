import { type Matrix, type Vector, gram, identity, matrix, multiply, transpose } from "@tailfolio/core-linalg";
import type { Random } from "@tailfolio/core-stats";

/** E[ln cosh Z] for a standard normal Z. */
const NORMAL_LOG_COSH = 0.374567207491438;
/** In radians: the largest turn between two components that counts as none. */
const TOLERANCE = 1e-3;
const MAX_TURN = 0.5;
/** Keeps the step finite between two normal components, which no rotation tells apart. */
const LEAST_BEND = 0.05;
const MOMENTUM = 0.7;
/** Each factor is at most 2, so a product of this many is finite. */
const FACTORS_PER_LOG = 512;

export interface Rotation {
  /** Orthogonal: the components are the white data times this. */
  readonly rotation: Matrix;
  readonly converged: boolean;
  readonly iterations: number;
}

interface Position {
  readonly rotation: Matrix;
  readonly negentropy: number;
  /** FastICA's step from here, as a skew-symmetric matrix of angles. */
  readonly step: Vector;
}

/**
 * Symmetric FastICA (Hyvärinen 1999) with the ln cosh contrast, on data whose columns are white. Each component's update is
 * weighted by its distance from normality, so that the iteration climbs the summed negentropy. Plain steps cycle on
 * short, nearly normal samples, so a step that would descend is shortened; momentum carries it along the flat ridges.
 */
export function fastIca(white: Matrix, random: Random, maxIterations: number): Rotation {
  const n = white.columns;
  const start = matrix(
    n,
    n,
    new Float64Array(n * n).map(() => random.normal()),
  );
  let position = positionAt(white, orthogonalised(start));
  const angles = new Float64Array(n * n);
  for (let iterations = 0, share = 1, momentum = 0; iterations < maxIterations; iterations++) {
    const { rotation, step, negentropy } = position;
    if (largest(step) < TOLERANCE) return { rotation, converged: true, iterations };
    for (let k = 0; k < angles.length; k++) angles[k] = share * step[k] + momentum * angles[k];
    const next = positionAt(white, multiply(rotation, turnBy(angles, n)));
    const climbed = next.negentropy >= negentropy;
    if (climbed) position = next;
    share = climbed ? Math.min(1.1 * share, 1) : momentum > 0 ? 0.8 * share : share / 2;
    momentum = climbed ? MOMENTUM : 0;
  }
  return { rotation: position.rotation, converged: false, iterations: maxIterations };
}

function positionAt(white: Matrix, rotation: Matrix): Position {
  const { rows, columns: n } = white;
  const components = transpose(multiply(white, rotation));
  const slopes = matrix(rows, n);
  const excess = new Float64Array(n);
  const bends = new Float64Array(n);
  for (let j = 0; j < n; j++) {
    let logCosh = 0;
    let product = 1;
    for (let t = 0; t < rows; t++) {
      const y = components.data[j * rows + t];
      const decay = Math.exp(-2 * Math.abs(y));
      const tanh = (1 - decay) / (1 + decay);
      slopes.data[t * n + j] = y < 0 ? -tanh : tanh;
      bends[j] += 1 - tanh * tanh;
      logCosh += Math.abs(y);
      product *= 1 + decay;
      if ((t + 1) % FACTORS_PER_LOG !== 0) continue;
      logCosh += Math.log(product);
      product = 1;
    }
    excess[j] = (logCosh + Math.log(product)) / rows - Math.LN2 - NORMAL_LOG_COSH;
  }
  // The update of component j is E[y g(y_j)] - E[g'(y_j)] e_j. Made orthogonal, it is to first order this step.
  const { data: update } = multiply(components, slopes);
  for (let j = 0; j < n; j++) bends[j] = Math.abs(excess[j] * (update[j * n + j] - bends[j]));
  const floor = (LEAST_BEND * bends.reduce((total, bend) => total + bend, 0)) / n;
  const step = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++)
      step[i * n + j] = (excess[j] * update[i * n + j] - excess[i] * update[j * n + i]) / (bends[i] + bends[j] + floor);
  }
  return { rotation, step, negentropy: excess.reduce((total, value) => total + value * value, 0) };
}

function largest(values: Vector): number {
  let most = 0;
  for (let k = 0; k < values.length; k++) most = Math.max(most, Math.abs(values[k]));
  return most;
}

/** The rotation by these angles, which are first shortened in place if they are too wide. */
function turnBy(angles: Vector, n: number): Matrix {
  const shrink = Math.min(MAX_TURN / largest(angles), 1);
  const turn = identity(n);
  for (let k = 0; k < angles.length; k++) turn.data[k] += angles[k] *= shrink;
  return orthogonalised(turn);
}

/** The nearest orthogonal matrix, by the iteration A (3 - A'A) / 2, which converges while no eigenvalue of A'A reaches 3. */
function orthogonalised(square: Matrix): Matrix {
  const n = square.rows;
  for (let current = square; ;) {
    const overlap = gram(current);
    const { data } = overlap;
    let bound = 0;
    let error = 0;
    for (let i = 0; i < n; i++) {
      let rowSum = 0;
      for (let j = 0; j < n; j++) rowSum += Math.abs(data[i * n + j]);
      bound = Math.max(bound, rowSum);
      error = Math.max(error, rowSum - data[i * n + i] + Math.abs(data[i * n + i] - 1));
    }
    const scale = Math.min(2 / bound, 1);
    const root = Math.sqrt(scale);
    for (let k = 0; k < n * n; k++) data[k] *= -0.5 * scale * root;
    for (let k = 0; k < n * n; k += n + 1) data[k] += 1.5 * root;
    current = multiply(current, overlap);
    // Each step squares the error.
    if (!(error > 1e-6)) return current;
  }
}
