import { type Vector, largestSize, sum } from "@tailfolio/core-linalg";
import { type DualSimplex, type Polytope, simplexOver } from "@tailfolio/core-plugin";
import type { Cut, CutProgramme } from "./dual-programme.js";

/** Beyond this many entries, HiGHS repays the third of a second that it takes to load. */
const MOST_ENTRIES = 400_000;
const TOLERANCE = 1e-9;

/** The programme of `DualProgramme` on a dense tableau, with a row for each cut. It gives up where that is too large or inexact. */
export class TableauProgramme implements CutProgramme {
  readonly #cuts: Cut[] = [];
  /** By scenario, the variable for its loss beyond z. */
  readonly #excesses = new Map<number, number>();
  #simplex: DualSimplex | undefined;
  #tilt: Vector;
  #entered = 0;

  constructor(
    private readonly polytope: Polytope,
    private readonly masses: Vector,
    private readonly isTail: boolean,
    private readonly mostEntries = MOST_ENTRIES,
  ) {
    this.#tilt = new Float64Array(polytope.lower.length);
  }

  addCuts(cuts: readonly Cut[]): void {
    for (const cut of cuts) this.#cuts.push(cut);
  }

  setTilt(tilt: Vector): void {
    this.#tilt = tilt;
    this.#simplex = undefined;
  }

  solve(): { point: Vector; threshold: number } | undefined {
    const size = this.#tilt.length;
    const scenarios = new Set(this.#cuts.map(({ scenario }) => scenario));
    if (this.#cuts.length * (size + scenarios.size) > this.mostEntries) return undefined;
    const simplex = (this.#simplex ??= this.#begin());
    const fresh = this.#cuts.slice(this.#entered);
    this.#entered = this.#cuts.length;
    for (const { scenario } of fresh)
      if (!this.#excesses.has(scenario))
        this.#excesses.set(scenario, simplex.addVariable(0, Infinity, this.masses[scenario]));
    for (const { scenario, slopes } of fresh) {
      const excess = this.#excesses.get(scenario) as number;
      const row = new Float64Array(excess + 1);
      row.set(slopes);
      row[size] = row[excess] = -1;
      simplex.addRow(row, -Infinity, 0);
    }
    // It takes about a pivot for each cut, but many more among the ties of thousands of assets, which HiGHS breaks better.
    if (simplex.solve(200 + 20 * this.#cuts.length) !== "optimal" || !(simplex.error() <= TOLERANCE)) return undefined;
    const point = simplex.point();
    return { point: point.slice(0, size), threshold: point[size] };
  }

  dispose(): void {
    this.#simplex = undefined;
  }

  #begin(): DualSimplex {
    const simplex = simplexOver(this.polytope, this.#tilt);
    // The cuts at hand fill the tail, so z is never below the least that one of them can be.
    const { lower } = this.polytope;
    const gross = sum(lower.map(Math.abs)) + 1 - sum(lower);
    const steepest = this.#cuts.reduce((most, { slopes }) => Math.max(most, largestSize(slopes)), 0);
    if (this.isTail) simplex.addVariable(-gross * steepest - 1, Infinity, 1);
    else simplex.addVariable(0, 0, 0);
    this.#excesses.clear();
    this.#entered = 0;
    return simplex;
  }
}
