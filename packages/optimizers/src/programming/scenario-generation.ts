import { type Vector, dot } from "@tailfolio/core-linalg";
import {
  type LinearProblem,
  NotConvergedError,
  type Polytope,
  type ScenarioLosses,
  byVariable,
  pointAt,
  warn,
  weightsAt,
} from "@tailfolio/core-plugin";
import { discrete } from "@tailfolio/core-stats";
import { type CutProgramme, DualProgramme } from "./dual-programme.js";
import { loadHighs } from "./highs.js";
import { TableauProgramme } from "./tableau-programme.js";

/** A loss that passes its cuts by less than this share of a typical loss is covered. */
const TOLERANCE = 1e-9;
const MAX_ROUNDS = 1000;
/** HiGHS runs out of memory at about seven million. */
const MOST_ENTRIES = 4_000_000;

/** The cuts have outgrown the simplex method, and the problem has a form that another method can take. */
export class TooManyCuts extends Error {}

/**
 * Minimises a linear problem's risk. Only the scenarios near the tail matter, so the programme starts with the worst
 * of them and takes in each one that its answer gets wrong. When none is left the answer is exact.
 */
export class ScenarioGeneration {
  readonly #losses: ScenarioLosses;
  readonly #masses: Vector;
  #programme: CutProgramme;
  readonly #cuts = new Map<number, Vector[]>();
  /** The size of a typical loss. */
  readonly #unit: number;
  #entries = 0;

  constructor(
    private readonly problem: LinearProblem,
    private readonly polytope: Polytope,
    start: Vector,
  ) {
    const { tail } = problem;
    const losses = (this.#losses = problem.losses());
    const first = this.#lossesAt(pointAt(polytope, start));
    const worst = first.indexOf(first.reduce((most, loss) => Math.max(most, loss)));
    const steepest = losses.slopes(start, [worst])[0].reduce((most, slope) => Math.max(most, Math.abs(slope)), 0);
    this.#unit = steepest / 4 || 1;
    this.#masses = losses.probabilities.map((chance) => chance / (tail ?? 1));
    this.#programme = new TableauProgramme(polytope, this.#masses, tail !== undefined);
    const edge = tail === undefined ? 0 : discrete(first, losses.probabilities).quantile(Math.max(1 - 1.5 * tail, 0));
    const chosen: number[] = [];
    for (let t = 0; t < first.length; t++) if (first[t] >= edge) chosen.push(t);
    this.#add(chosen, start);
  }

  /** The point with the least risk + `tilt`' x. */
  async minimise(tilt?: Vector): Promise<Vector> {
    const scaled = tilt?.map((slope) => slope / this.#unit);
    if (scaled) this.#programme.setTilt(scaled);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const optimum = this.#programme.solve() ?? (await this.#handOver(scaled)).solve();
      if (!optimum) break;
      const { point, threshold } = optimum;
      const losses = this.#lossesAt(point);
      const missed: number[] = [];
      for (let t = 0; t < losses.length; t++) {
        const floor = losses[t] / this.#unit - TOLERANCE;
        if (floor > threshold && !this.#cuts.get(t)?.some((cut) => dot(cut, point) >= floor)) missed.push(t);
      }
      if (missed.length === 0) return point;
      // A poor early answer gets many scenarios wrong that the optimum will not.
      const most = Math.max(this.#cuts.size, 2 * point.length);
      this.#add(
        missed.length > most ? missed.sort((a, b) => losses[b] - losses[a]).slice(0, most) : missed,
        weightsAt(this.polytope, point),
      );
    }
    throw new NotConvergedError(
      "The linear programme did not settle on its scenarios. Use the solver simplex-search.",
      { code: "not-converged", options: ["solver"] },
    );
  }

  riskAt(point: Vector): number {
    const { tail } = this.problem;
    const [losses, { probabilities }] = [this.#lossesAt(point), this.#losses];
    return tail === undefined
      ? dot(
          losses.map((loss) => Math.max(loss, 0)),
          probabilities,
        )
      : discrete(losses, probabilities).tailMean("upper", tail);
  }

  dispose(): void {
    this.#programme.dispose();
  }

  /** From here on HiGHS solves the programme, or without it and any other method, a tableau however large. */
  async #handOver(tilt: Vector | undefined): Promise<CutProgramme> {
    const [highs, isTail] = [await loadHighs(), this.problem.tail !== undefined];
    if (!highs && this.problem.form) throw new TooManyCuts("HiGHS cannot run here, since WebAssembly is refused");
    const programme = (this.#programme = highs
      ? new DualProgramme(highs, this.polytope, this.#masses, isTail)
      : new TableauProgramme(this.polytope, this.#masses, isTail, Infinity));
    programme.addCuts([...this.#cuts].flatMap(([scenario, cuts]) => cuts.map((slopes) => ({ scenario, slopes }))));
    if (tilt) programme.setTilt(tilt);
    return programme;
  }

  #lossesAt(point: Vector): Vector {
    const { slopes, constant } = this.polytope.cost;
    const cost = dot(slopes, point) + constant;
    const losses = this.#losses.at(weightsAt(this.polytope, point));
    return cost === 0 ? losses : losses.map((loss) => loss + cost);
  }

  #add(scenarios: readonly number[], weights: Vector): void {
    const { cost } = this.polytope;
    const cuts = this.#losses.slopes(weights, scenarios).map((byAsset, j) => {
      const slopes = byVariable(this.polytope, byAsset);
      // The variables sum to 1, so a constant is part of every slope.
      for (let k = 0; k < slopes.length; k++) slopes[k] = (slopes[k] + cost.slopes[k] + cost.constant) / this.#unit;
      this.#cuts.set(scenarios[j], [...(this.#cuts.get(scenarios[j]) ?? []), slopes]);
      return { scenario: scenarios[j], slopes };
    });
    this.#entries += cuts.length * this.polytope.lower.length;
    if (this.#entries > MOST_ENTRIES && this.problem.form) {
      warn("A linear programme of this size can take minutes. With the estimator factor, min-variance takes seconds.");
      throw new TooManyCuts("The linear programme was too large for the simplex method");
    }
    if (cuts.length > 0) this.#programme.addCuts(cuts);
  }
}
