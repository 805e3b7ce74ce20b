// The one place that calls quadprog (Goldfarb and Idnani's dual method). It calls the routine behind `solveQP`,
// which takes typed arrays, and whose iteration counter lets a cycle be stopped.
// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- quadprog has no types to import
/// <reference path="./quadprog.d.ts" />
import type { Matrix, Vector } from "@tailfolio/core-linalg";
import qpgen2 from "quadprog/lib/qpgen2.js";

/** Least d' hessian d / 2 + slopes' d, with `lower` <= d <= `upper`. The first `equalities` rows' d equal their floors; the rest are at least those. */
export interface DenseProgramme {
  /** Positive definite. */
  readonly hessian: Matrix;
  readonly slopes: Vector;
  readonly lower: Vector;
  readonly upper: Vector;
  readonly rows: readonly Vector[];
  readonly floors: readonly number[];
  readonly equalities: number;
}

export interface DenseSolution {
  /** A variable whose bound is active equals it exactly. */
  readonly step: Vector;
  /** One for each row. Those of equalities have no reliable sign. */
  readonly multipliers: Vector;
  /** Positive at a lower bound, negative at an upper one. */
  readonly boundMultipliers: Vector;
}

/** quadprog calls a feasible set with no interior empty. Each retry widens the inequalities, unevenly to break ties. */
const SLACKS = [0, 1e-14, 1e-12, 1e-10];

export function solveDense(programme: DenseProgramme): DenseSolution | undefined {
  for (const slack of SLACKS) {
    const solution = attempt(programme, slack);
    if (solution) return solution;
  }
  return undefined;
}

class Cycling extends Error {}

/** quadprog counts constraints added in [1] and dropped in [2]. A cycle must drop for ever. */
class IterationCounter {
  1 = 0;
  #dropped = 0;
  constructor(private readonly limit: number) {}
  get 2(): number {
    return this.#dropped;
  }
  set 2(count: number) {
    if (count > this.limit) throw new Cycling();
    this.#dropped = count;
  }
}

function attempt(
  { hessian, slopes, lower, upper, rows, floors, equalities }: DenseProgramme,
  slack: number,
): DenseSolution | undefined {
  const n = slopes.length;
  const m = rows.length;
  const count = m + 2 * n;
  const workLength = 2 * n + (n * (n + 5)) / 2 + 2 * count + 2;
  const pool = new Float64Array((n + 3) * (n + count + 2) + (count + 1) + workLength + 4);
  let used = 0;
  const take = (length: number): Vector => pool.subarray(used, (used += length));
  const [negated, solution] = [take(n + 1), take(n + 1)];
  const [limits, multipliers, active] = [take(count + 1), take(count + 1), take(count + 1)];
  const [work, value, failure] = [take(workLength), take(2), take(2)];
  const [quadratic, constraints] = [[take(n + 1)], [take(count + 1)]];
  for (let i = 0; i < n; i++) {
    const [ownHessian, ownConstraints] = [take(n + 1), take(count + 1)];
    for (let j = 0; j < n; j++) ownHessian[j + 1] = hessian.data[i * n + j];
    for (let r = 0; r < m; r++) ownConstraints[r + 1] = rows[r][i];
    ownConstraints[m + 2 * i + 1] = 1;
    ownConstraints[m + 2 * i + 2] = -1;
    limits[m + 2 * i + 1] = lower[i];
    limits[m + 2 * i + 2] = -upper[i];
    negated[i + 1] = -slopes[i];
    quadratic.push(ownHessian);
    constraints.push(ownConstraints);
  }
  limits.set(floors, 1);
  for (let r = equalities + 1; slack > 0 && r <= count; r++) limits[r] -= slack * (1 + r / count);
  try {
    const counter = new IterationCounter(20 * count);
    // prettier-ignore
    qpgen2(quadratic, negated, n, n, solution, multipliers, value, constraints, limits, n, count, equalities, active, 0, counter, work, failure);
  } catch (error) {
    if (error instanceof Cycling) return undefined;
    throw error;
  }
  if (failure[1] !== 0 || !solution.every(Number.isFinite)) return undefined;
  const step = solution.subarray(1);
  for (let i = 0; i < n; i++) {
    if (multipliers[m + 2 * i + 1] > 0 || step[i] < lower[i]) step[i] = lower[i];
    else if (multipliers[m + 2 * i + 2] > 0 || step[i] > upper[i]) step[i] = upper[i];
  }
  const boundMultipliers = step.map((_, i) => multipliers[m + 2 * i + 1] - multipliers[m + 2 * i + 2]);
  return { step, multipliers: multipliers.subarray(1, m + 1), boundMultipliers };
}
