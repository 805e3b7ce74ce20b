import { type Vector, dot } from "@tailfolio/core-linalg";
import { Inequalities } from "./inequalities.js";
import { linearRow } from "./long-rows.js";
import type { Model } from "./model.js";

export interface InteriorSolution {
  /** Every variable but the images that nothing uses. */
  readonly point: Vector;
  /** The largest of the duality gap and the two residuals, each as a share of its natural size. */
  readonly error: number;
}

const MAX_ITERATIONS = 150;
/** The method stops once this many iterations have brought no better point. */
const PATIENCE = 25;
/** Of the way to the boundary. */
const REACH = 0.995;
/** The duality gap at the start, beside an objective of size 1. */
const FIRST_GAP = 3;
/** The dual residual may be this many times the gap before the gap waits for it. */
const LAG = 30;

/** A direction for the variables, the slacks, the multipliers and the equalities' prices. */
interface Step {
  readonly point: Vector;
  readonly slacks: Vector;
  readonly multipliers: Vector;
  prices: Vector;
}

/**
 * Mehrotra's (1992) primal-dual method, from a point that need not be feasible. A small `error` proves the optimum,
 * since the multipliers then bound it from below. It stays large if the programme has no solution.
 */
export function solveInterior(model: Model, tolerance: number, acceptable = tolerance): InteriorSolution {
  const bold = follow(new CentralPath(model, false), tolerance);
  if (bold.error <= acceptable) return bold;
  const careful = follow(new CentralPath(model, true), tolerance);
  return careful.error < bold.error ? careful : bold;
}

function follow(path: CentralPath, tolerance: number): InteriorSolution {
  let best = { point: path.point.slice(), error: Infinity };
  for (let iteration = 0, idle = 0, residual = Infinity; iteration < MAX_ITERATIONS; iteration++) {
    const error = path.measure();
    // Under a tight cap the gap must first grow, while the residual falls.
    const gains = error < best.error || (path.residual < 0.9 * residual && path.residual > 1e-7);
    if (gains) [idle, residual] = [0, Math.min(residual, path.residual)];
    else if (++idle > (best.error < 1e-8 ? 1 : PATIENCE)) break;
    if (error < best.error) best = { point: path.point.slice(), error };
    if (!(error > tolerance) || !path.advance()) break;
  }
  return best;
}

class CentralPath implements Step {
  readonly point: Vector;
  readonly slacks: Vector;
  readonly multipliers: Vector;
  prices: Vector;
  /** How far the point is from meeting the rows. */
  residual = Infinity;
  readonly #rows: Inequalities;
  readonly #objective: Vector;
  readonly #sizes: Vector;
  /** Each inequality's value less its slack. */
  readonly #primal: Vector;
  /** Minus the Lagrangian's gradient, over all the variables. */
  readonly #dual: Vector;
  /** What each product of slack and multiplier is to become. */
  readonly #targets: Vector;
  readonly #pulls: Vector;
  readonly #right: Vector;
  readonly #step: Step;
  #gaps: Vector = new Float64Array(0);
  #gap = Infinity;
  #hidden = Infinity;

  /** A `careful` path starts farther from the boundary, and trusts its predictor only as far as that could step. */
  constructor(
    model: Model,
    private readonly careful: boolean,
  ) {
    const rows = (this.#rows = new Inequalities(model));
    const all = [...rows.short, ...rows.long];
    const [byVariable, byRow] = [model.variables, all].map(
      ({ length }) =>
        () =>
          new Float64Array(length),
    );
    this.point = Float64Array.from(model.variables, ({ start }) => start);
    [this.#objective, this.#dual, this.#right] = [byVariable(), byVariable(), byVariable()];
    [this.slacks, this.#primal, this.#targets, this.#pulls] = [byRow(), byRow(), byRow(), byRow()];
    this.prices = new Float64Array(rows.equalities.length);
    this.#step = { point: byVariable(), slacks: byRow(), multipliers: byRow(), prices: this.prices };
    linearRow({ terms: model.objective, least: 0, size: 1 }).addGradient(this.point, this.#objective);
    this.#sizes = Float64Array.from(all, ({ size }) => size);
    rows.measure(this.point, this.slacks);
    // A row that starts with room keeps its slack exact ever after, which keeps curves within their domains.
    this.slacks.forEach(
      (value, r) => (this.slacks[r] = value > 1e-3 * all[r].size ? value : Math.max(all[r].size, -value)),
    );
    // Small multipliers close the gap before a broken cap is met, and then can only creep up to its price.
    const boost = careful
      ? 300
      : model.rows.some(({ alone, terms, least }) => alone && terms.at(this.point) < least)
        ? 30
        : 1;
    this.multipliers = this.slacks.map(
      (slack, r) => boost * (all[r].alone ? 1 / all[r].size : FIRST_GAP / (all.length * slack)),
    );
  }

  /** Computes the residuals, and gives the error. */
  measure(): number {
    const { point, slacks, multipliers, prices } = this;
    const [rows, primal, dual] = [this.#rows, this.#primal, this.#dual];
    const { core, sparse } = rows.reduction;
    rows.measure(point, primal);
    let infeasibility = 0;
    for (let r = 0; r < primal.length; r++)
      infeasibility = Math.max(infeasibility, Math.abs((primal[r] -= slacks[r])) / (this.#sizes[r] + slacks[r]));
    const onCore = Float64Array.from(core, (v) => point[v]);
    this.#gaps = Float64Array.from(rows.equalities, ({ row, level }) => level - dot(row, onCore));
    for (let v = 0; v < dual.length; v++) dual[v] = -this.#objective[v];
    rows.addGradients(multipliers, dual);
    rows.equalities.forEach(({ row }, e) => core.forEach((v, c) => (dual[v] += prices[e] * row[c])));
    // What the residual could hide of the objective, were each variable to move by its own value.
    let hidden = rows.reduction
      .onCore(dual)
      .reduce((total, value, c) => total + Math.abs(value) * (Math.abs(onCore[c]) + 1e-3), 0);
    for (const v of sparse.order) hidden += Math.abs(dual[v] * point[v]);
    this.#gap = dot(slacks, multipliers);
    const size = Math.abs(dot(this.#objective, point)) + 1e-2;
    [this.#hidden, this.residual] = [hidden, infeasibility];
    infeasibility = Math.max(infeasibility, ...this.#gaps.map(Math.abs), hidden / size);
    return Math.max(this.#gap / size, infeasibility / 10);
  }

  /** One predictor and one corrector. False if no step can be taken. */
  advance(): boolean {
    const { point, slacks, multipliers } = this;
    const [rows, step, targets] = [this.#rows, this.#step, this.#targets];
    if (!rows.factor(point, multipliers, slacks)) return false;
    const bends = rows.long.map(() => 0);
    targets.fill(0);
    this.#solve(bends);
    let [primal, dual] = this.#lengths(1);
    let reached = 0;
    for (let r = 0; r < slacks.length; r++)
      reached += (slacks[r] + primal * step.slacks[r]) * (multipliers[r] + dual * step.multipliers[r]);
    // On a curve the residual need not fall with the gap. Where it lags, the gap waits for it.
    const lag = rows.long.some((row) => row.bend) ? Math.min(this.#hidden / (LAG * this.#gap), 1) : 0;
    const centring = Math.min(Math.max((reached / this.#gap) ** 3, lag, 1e-4), 1);
    const trust = (1 - lag) * (this.careful ? Math.min(primal, dual) : 1);
    for (let r = 0; r < slacks.length; r++)
      targets[r] = (centring * this.#gap) / slacks.length - trust * step.slacks[r] * step.multipliers[r];
    rows.long.forEach((row, j) => (bends[j] = ((1 - lag) * primal ** 2 * (row.bend?.(point, step.point) ?? 0)) / 2));
    this.#solve(bends);
    [primal, dual] = this.#lengths(REACH);
    if (!(primal > 1e-12 && dual > 1e-12)) return false;
    for (let v = 0; v < point.length; v++) point[v] += primal * step.point[v];
    for (let r = 0; r < slacks.length; r++) {
      slacks[r] += primal * step.slacks[r];
      multipliers[r] += dual * step.multipliers[r];
    }
    this.prices = this.prices.map((price, e) => price + dual * step.prices[e]);
    return true;
  }

  /** The Newton step toward `targets`. `bends` is how far each long row is expected to fall short of its tangent. */
  #solve(bends: readonly number[]): void {
    const { slacks, multipliers } = this;
    const [rows, step, targets, pulls, primal] = [this.#rows, this.#step, this.#targets, this.#pulls, this.#primal];
    const short = rows.short.length;
    const residual = (r: number): number => (r < short ? primal[r] : primal[r] - bends[r - short]);
    for (let r = 0; r < slacks.length; r++)
      pulls[r] = (targets[r] - multipliers[r] * residual(r)) / slacks[r] - multipliers[r];
    this.#right.set(this.#dual);
    rows.addGradients(pulls, this.#right);
    const { prices, forces } = rows.system.solve(this.#right, this.#gaps, step.point);
    step.prices = prices;
    rows.times(step.point, step.slacks);
    for (let r = 0; r < slacks.length; r++) {
      step.multipliers[r] = pulls[r] - (r < short ? (multipliers[r] / slacks[r]) * step.slacks[r] : forces[r - short]);
      step.slacks[r] += residual(r);
    }
  }

  /** The longest primal and dual steps that keep slacks and multipliers positive, and curves near their parabolas. */
  #lengths(reach: number): [number, number] {
    const [rows, step] = [this.#rows, this.#step];
    const longest = (values: Vector, moves: Vector): number => {
      let most = 1 / reach;
      for (let r = 0; r < values.length; r++) if (values[r] + most * moves[r] < 0) most = -values[r] / moves[r];
      return reach * most;
    };
    const [primal, dual] = [longest(this.slacks, step.slacks), longest(this.multipliers, step.multipliers)];
    if (rows.long.every((row) => !row.bend)) return [primal, dual];
    let length = Math.min(primal, dual);
    const trial = this.#right;
    rows.long.forEach((row, j) => {
      if (!row.bend) return;
      const r = rows.short.length + j;
      const [value, slope, bend] = [
        this.#primal[r] + this.slacks[r],
        dot(rows.gradients[j], step.point),
        row.bend(this.point, step.point),
      ];
      const allowed = (0.1 * this.#gap) / this.multipliers[r] + 1e-13 * row.size;
      for (; length > 1e-12; length *= 0.7) {
        for (let v = 0; v < trial.length; v++) trial[v] = this.point[v] + length * step.point[v];
        if (value + length * slope - row.value(trial) <= length ** 2 * bend + Math.min(allowed, row.size)) break;
      }
    });
    return [length, length];
  }
}
