// A plan for mean less variance, by proximal steps on an augmented Lagrangian. Each step is solved through its dual by a
// semismooth Newton method (Li, Sun and Toh 2018), which needs only the few runs of periods in which an asset is traded.
import { type Matrix, type Vector, diagonal, dot, largestSize, matrix, sum } from "@tailfolio/core-linalg";
import type { Constraints } from "@tailfolio/core-plugin";
import { type AssetCosts, PathSolver } from "./asset-path.js";
import type { SlopeGraph } from "./slopes.js";
import { Runs } from "./runs.js";
import type { PlanCosts } from "./plan-costs.js";

/** The price of breaking a row, and the lengths of the proximal steps, in units of a typical variance. */
const PENALTY = 30;
const [FIRST_STEP, GROWTH, LONGEST_STEP] = [0.1, 4, 300];
/** How well the rows hold at the end, and the conditions for an optimum, in units of weight. */
const [ROW_TOLERANCE, TOLERANCE] = [1e-10, 1e-9];
const [MAX_STEPS, MAX_NEWTON_STEPS] = [120, 60];
/** So many steps are solved only roughly. After so many more, the problem is a flat one, and needs longer steps. */
const [ROUGH_STEPS, USUAL_STEPS] = [4, 20];

/** The least sum over the periods of aversion w' risk w / 2 - rewards[k]' w and the costs, within the bounds and the rows. */
export class QuadraticPlan {
  /** The assets, then a slack for each row that is not an equation. Vectors hold these for one period after another. */
  readonly #width: number;
  readonly #rows: { readonly coefficients: Vector; readonly level: number }[] = [];
  readonly #slacks: SlopeGraph[] = [];
  /** Of one period, with the rows' penalty. */
  readonly #hessian: Matrix;
  readonly #unit: number;
  #penalty = 0;
  readonly #paths: PathSolver;
  readonly #runs: Runs;

  readonly #prices: Vector;
  /** Where the proximal step starts, and the linear part of its objective. */
  readonly #centre: Vector;
  readonly #linear: Vector;
  /** The dual's point, the primal one that answers it, and the Hessian times each. */
  readonly #dual: Vector;
  readonly #primal: Vector;
  readonly #dualPull: Vector;
  readonly #primalPull: Vector;
  /** The primal point whose product that is. */
  readonly #pulled: Vector;
  readonly #direction: Vector;
  readonly #directionPull: Vector;
  readonly #targets: Vector;
  readonly #spare: Vector;
  /** A subgradient of the costs and bounds at the last step's answer. */
  readonly #costSlopes: Vector;
  #costs: AssetCosts[] = [];
  #step = FIRST_STEP;

  constructor(
    risk: Matrix,
    aversion: number,
    private readonly rewards: readonly Vector[],
    constraints: Constraints,
    start: Vector,
  ) {
    const n = risk.rows;
    const { budget = 1, linear = [] } = constraints;
    const width = (this.#width = n + linear.filter(({ lower, upper }) => lower < upper).length);
    for (const row of [{ coefficients: new Float64Array(n).fill(1), lower: budget, upper: budget }, ...linear])
      this.#addRow(row, constraints);
    // Where risk hardly matters, the rewards set the scale.
    this.#unit = Math.max((aversion * sum(diagonal(risk))) / n, 0.1 * largestSize(rewards[0])) || 1;
    const { data } = (this.#hessian = matrix(width, width));
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) data[i * width + j] = aversion * risk.data[i * n + j];

    const length = width * rewards.length;
    const memory = new Float64Array(14 * length);
    let used = 0;
    const vector = (): Vector => memory.subarray(used, (used += length));
    [this.#primalPull, this.#pulled] = [0, 0].map(vector);
    [this.#centre, this.#linear, this.#dual, this.#primal, this.#dualPull] = [0, 0, 0, 0, 0].map(vector);
    [this.#direction, this.#directionPull, this.#targets, this.#spare, this.#costSlopes] = [0, 0, 0, 0, 0].map(vector);
    const paths = { weights: this.#primal, states: new Uint8Array(length), tradeBends: vector(), holdBends: vector() };
    this.#prices = new Float64Array(this.#rows.length * rewards.length);
    this.#paths = new PathSolver(width, this.#targets, paths);
    this.#runs = new Runs(width, paths);
    const begin = new Float64Array(width);
    begin.set(start);
    for (const { coefficients } of this.#rows) {
      const slack = coefficients.indexOf(-1, n);
      if (slack >= 0) begin[slack] = dot(coefficients, begin);
    }
    rewards.forEach((_, k) => this.#centre.set(begin, k * width));
    this.#raisePenalty(PENALTY * this.#unit);
  }

  /** Each period's weights, or undefined if the method stalls. A further call starts from the last answer. */
  solve({ held, trades, holdings }: PlanCosts<SlopeGraph>): Vector[] | undefined {
    const [width, n, centre, primal] = [this.#width, held.length, this.#centre, this.#primal];
    const free = { x: [-1, 1], y: [0, 0] };
    this.#costs = Array.from({ length: width }, (_, i) => ({
      held: held[i] ?? 0,
      trades: trades.map((own) => own[i] ?? free),
      holdings: holdings.map((own) => own[i] ?? this.#slacks[i - n]),
    }));
    this.#costs.forEach((costs, i) => this.#paths.prepare(i, costs));
    const isFresh = this.#step === FIRST_STEP;
    this.#step = Math.min(this.#step, GROWTH ** 3 * FIRST_STEP);
    for (let steps = 0; steps < MAX_STEPS; steps++) {
      this.#setLinearPart();
      if (steps > 0) this.#predict();
      const error = this.#takeStep(isFresh && steps < ROUGH_STEPS ? 1e-3 : TOLERANCE / 10);
      const moved = largestGap(primal, centre) / this.#step;
      centre.set(primal);
      for (let at = 0; at < primal.length; at++)
        this.#costSlopes[at] = ((this.#targets[at] - primal[at]) * this.#unit) / this.#step;
      if (this.#updatePrices() <= ROW_TOLERANCE && Math.max(moved, error) <= TOLERANCE)
        return this.rewards.map((_, k) => primal.slice(k * width, k * width + n));
      // Steeply curved costs outweigh the penalty, and the rows then come right only slowly. A higher one magnifies
      // rounding, so it is raised only while Newton's method has digits to spare.
      const canStiffen = error < 1e-4 * TOLERANCE && this.#penalty < 1e3 * PENALTY * this.#unit;
      if (steps >= USUAL_STEPS && steps % 10 === 0 && canStiffen) this.#raisePenalty(10 * this.#penalty);
      this.#step = Math.min(GROWTH * this.#step, steps < USUAL_STEPS ? LONGEST_STEP : 30 * LONGEST_STEP);
    }
    return undefined;
  }

  #addRow(row: { coefficients: Vector; lower: number; upper: number }, { lower, upper }: Constraints): void {
    const size = largestSize(row.coefficients) || 1;
    const coefficients = new Float64Array(this.#width);
    coefficients.set(row.coefficients.map((value) => value / size));
    if (row.lower < row.upper) {
      const reach = 1 + largestSize(lower) * lower.length + largestSize(upper) * upper.length;
      coefficients[lower.length + this.#slacks.length] = -1;
      const x = [Math.max(row.lower / size, -reach), Math.min(row.upper / size, reach)];
      this.#slacks.push({ x, y: [0, 0] });
    }
    this.#rows.push({ coefficients, level: row.lower < row.upper ? 0 : row.lower / size });
  }

  #raisePenalty(penalty: number): void {
    for (const { coefficients } of this.#rows)
      addOuterProduct(this.#hessian.data, coefficients, penalty - this.#penalty);
    this.#penalty = penalty;
    this.#multiply(this.#centre, this.#primalPull);
    this.#pulled.set(this.#centre);
    this.#dual.set(this.#centre);
    this.#dualPull.set(this.#primalPull);
  }

  #setLinearPart(): void {
    const [width, rows, linear] = [this.#width, this.#rows, this.#linear];
    this.rewards.forEach((reward, k) => {
      for (let i = 0; i < width; i++) linear[k * width + i] = i < reward.length ? -reward[i] : 0;
      rows.forEach(({ coefficients, level }, r) => {
        const price = this.#prices[k * rows.length + r] - this.#penalty * level;
        for (let i = 0; i < width; i++) linear[k * width + i] += price * coefficients[i];
      });
    });
  }

  /** Gives the most by which a row is broken. */
  #updatePrices(): number {
    let worst = 0;
    this.#prices.forEach((_, at) => {
      const [k, { coefficients, level }] = [Math.floor(at / this.#rows.length), this.#rows[at % this.#rows.length]];
      const excess = dot(coefficients, this.#primal.subarray(k * this.#width, (k + 1) * this.#width)) - level;
      this.#prices[at] += this.#penalty * excess;
      worst = Math.max(worst, Math.abs(excess));
    });
    return worst;
  }

  /** Starts the dual where this step would end if the same assets were traded in the same periods as in the last. */
  #predict(): void {
    const [gradient, dual] = [this.#spare, this.#dual];
    gradient.set(this.#primalPull);
    addMultiple(gradient, this.#linear, 1);
    addMultiple(gradient, this.#costSlopes, 1);

    this.#runs.solve(this.#hessian, this.#unit / this.#step, gradient, dual);
    this.#multiply(dual, this.#dualPull);
    addMultiple(dual, this.#centre, 1);
    addMultiple(this.#dualPull, this.#primalPull, 1);
  }

  /** Only the few weights that moved need multiplying. */
  #updatePrimalPull(): void {
    addMultiple(this.#pulled, this.#primal, -1);
    this.#multiply(this.#pulled, this.#spare);
    addMultiple(this.#primalPull, this.#spare, -1);
    this.#pulled.set(this.#primal);
  }

  /** Newton's method on the dual, until its point and the primal one have the same gradient. Gives their gap. */
  #takeStep(tolerance: number): number {
    const [dual, primal, direction, spare] = [this.#dual, this.#primal, this.#direction, this.#spare];
    const [pull, directionPull] = [this.#dualPull, this.#directionPull];

    this.#answer(0);
    for (let steps = 0; ; steps++) {
      this.#updatePrimalPull();
      directionPull.set(this.#primalPull);
      addMultiple(directionPull, pull, -1);
      const error = largestSize(directionPull) / this.#penalty;
      if (error <= tolerance || steps === MAX_NEWTON_STEPS) return error;

      this.#runs.solve(this.#hessian, this.#unit / this.#step, directionPull, direction);
      this.#multiply(direction, spare);
      addMultiple(directionPull, spare, 1);
      addMultiple(direction, primal, 1);
      addMultiple(direction, dual, -1);
      // A step that overshoots a little saves searching, but only a careful one is sure to make progress.
      const length = this.#search(steps < 10 ? 0.5 : 0);
      addMultiple(dual, direction, length);
      addMultiple(pull, directionPull, length);
    }
  }

  /** The dual's slope along the direction rises in straight pieces, so secants find where it is nearly 0. */
  #search(overshoot: number): number {
    const [pull, dual, direction, primal] = [this.#directionPull, this.#dual, this.#direction, this.#primal];
    const slopeAt = (length: number): number => {
      let slope = 0;
      for (let at = 0; at < pull.length; at++) slope += (dual[at] - primal[at] + length * direction[at]) * pull[at];
      return slope;
    };
    const first = slopeAt(0);
    let [low, below, high, above] = [0, first, 1, 0];
    for (let tries = 0, length = 1; ; tries++) {
      this.#answer(length);
      const slope = slopeAt(length);
      const isNear = slope <= Math.max(overshoot, 1e-6) * -first && (tries === 0 || slope >= 0.3 * first);
      if (isNear || tries === 30 || !(first < 0)) return length;
      if (slope > 0) [high, above, below] = [length, slope, tries > 0 ? below / 2 : below];
      else [low, below, above] = [length, slope, above / 2];
      length = low + ((high - low) * below) / (below - above);
    }
  }

  /** The primal point for the dual's, moved by `length` along the direction. */
  #answer(length: number): void {
    const [targets, centre, linear] = [this.#targets, this.#centre, this.#linear];
    const [pull, directionPull, scale] = [this.#dualPull, this.#directionPull, this.#step / this.#unit];
    for (let at = 0; at < targets.length; at++)
      targets[at] = centre[at] - scale * (pull[at] + length * directionPull[at] + linear[at]);
    for (let i = 0; i < this.#width; i++) this.#paths.solve(i, this.#costs[i], scale);
  }

  /** Few weights change from one period to the next, so each period's product is the last one's plus those changes. */
  #multiply(vector: Vector, out: Vector): void {
    const width = this.#width;
    const { data } = this.#hessian;
    out.fill(0, 0, width);
    for (let from = 0; from < vector.length; from += width) {
      if (from > 0) out.copyWithin(from, from - width, from);
      for (let i = 0; i < width; i++) {
        const change = vector[from + i] - (from > 0 ? vector[from + i - width] : 0);
        if (change !== 0) for (let j = 0, at = i * width; j < width; j++) out[from + j] += change * data[at + j];
      }
    }
  }
}

function addMultiple(to: Vector, from: Vector, multiple: number): void {
  for (let k = 0; k < to.length; k++) to[k] += multiple * from[k];
}

function addOuterProduct(square: Vector, vector: Vector, multiple: number): void {
  for (let i = 0, at = 0; i < vector.length; i++)
    for (let j = 0; j < vector.length; j++) square[at++] += multiple * vector[i] * vector[j];
}

function largestGap(a: Vector, b: Vector): number {
  let most = 0;
  for (let k = 0; k < a.length; k++) most = Math.max(most, Math.abs(a[k] - b[k]));
  return most;
}
