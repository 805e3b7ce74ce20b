// Solving a built programme: in one go, or by rounds of cutting planes if it has oracles.
import { type Vector, dot } from "@tailfolio/core-linalg";
import { NotConvergedError } from "@tailfolio/core-plugin";
import type { ProgrammeBuilder } from "./builder.js";
import { Guide } from "./guide.js";
import { solveInterior } from "./interior-point.js";
import { type Model, ONE, type Quadratic, type Terms } from "./model.js";

/** The duality gap to aim for, and the worst that will do where rounding keeps that out of reach. */
const [TOLERANCE, ACCEPTABLE] = [1e-10, 1e-7];
/** With oracles: how far a function may be above its planes, and the objective above their bound, as shares. */
const [MISS, GAP] = [5e-7, 1e-6];
/** The most by which a function's own value may be above the proved bound, as a share. */
const CERTIFIED = 1e-5;
const GUIDED_ROUNDS = 30;
/** The weight of the newest of Kelley's points in their running mean. */
const SWING = 0.15;

export interface Optimum {
  readonly weights: Vector;
  readonly value: number;
}

interface Round extends Optimum {
  /** Every variable over `ONE`. */
  readonly point: Vector;
  /** The objective before that division, which is what the rounds are compared by. */
  readonly objective: number;
  /** The duality gap, in the unit of `value`. */
  readonly gap: number;
}

/**
 * The method's tolerances rest on guesses of size, and the programme on its author's algebra. So where `valueAt` gives
 * the function that `objective` stands for, the answer is accepted only if that agrees with the dual bound.
 * @throws NotConvergedError also if the programme has no solution.
 */
export function minimise(builder: ProgrammeBuilder, objective: Terms, valueAt?: (weights: Vector) => number): Optimum {
  const optimum = solveByRounds(builder, objective);
  if (!valueAt) return optimum;
  const start = Float64Array.from(builder.weights, (weight) => weight.at(builder.start));
  const [own, first] = [valueAt(optimum.weights), Math.abs(valueAt(start))];
  const size = Math.max(Math.abs(own), first < Infinity ? first / 10 : 0);
  if (Math.abs(own - optimum.value) + optimum.gap <= CERTIFIED * size + 1e-12) return optimum;
  throw notConverged();
}

function solveByRounds(builder: ProgrammeBuilder, objective: Terms): Round {
  const { oracles, weights } = builder;
  const solve = (tolerance: number, parabolas: readonly Quadratic[] = []): Round => {
    const plain = builder.model(objective);
    const model: Model = { ...plain, quadratics: [...plain.quadratics, ...parabolas] };
    const { point: raw, error } = solveInterior(model, tolerance, Math.max(tolerance, ACCEPTABLE));
    if (!(error <= Math.max(tolerance, ACCEPTABLE))) throw notConverged();
    const point = raw.map((value) => value / raw[ONE]);
    model.variables.forEach(({ image }, v) => image && oracles.length > 0 && (point[v] = dot(image, point)));
    const chosen = Float64Array.from(weights, (weight) => weight.at(point));
    const gap = (error * (Math.abs(objective.at(raw)) + 1e-2 * builder.sizeOf(objective))) / raw[ONE];
    return { point, weights: chosen, value: objective.at(point), objective: objective.at(raw), gap };
  };
  if (oracles.length === 0) return solve(TOLERANCE);

  /** Adds each oracle's plane at the point, and gives the most by which one was missed. */
  const cutAt = (point: Vector): number =>
    oracles.reduce((most, oracle) => {
      const level = builder.addCut(
        oracle,
        Float64Array.from(oracle.parts, (part) => part.at(point)),
      );
      return Math.max(most, (level - point[oracle.bound]) / (Math.abs(level) + 1e-2 * oracle.size));
    }, 0);
  const guided = followGuides(builder, solve, cutAt);
  let mean = guided?.point;
  for (let round = 0, tolerance = guided ? MISS / 100 : 1e-2; round < 100 + 10 * weights.length; round++) {
    const bound = solve(tolerance);
    if (guided && guided.objective - bound.objective <= GAP * Math.abs(guided.objective)) return guided;
    const miss = cutAt(bound.point);
    if (miss <= MISS && tolerance <= MISS / 10) return bound;
    // Kelley's points swing about the optimum, so their running mean is nearer to it and gives deeper cuts.
    const { point } = bound;
    if (mean) cutAt((mean = mean.map((value, v) => value + SWING * ((point[v] ?? value) - value))));
    mean ??= point;
    tolerance = Math.max(Math.min(tolerance, 0.3 * miss), MISS / 100);
  }
  throw notConverged();
}

/** Newton's method on the guides' parabolas. Gives a point that meets every oracle, if it finds one, and adds cutting planes about it. */
function followGuides(
  builder: ProgrammeBuilder,
  solve: (tolerance: number, parabolas: readonly Quadratic[]) => Round,
  cutAt: (point: Vector) => number,
): Round | undefined {
  const guides = builder.oracles.flatMap((oracle) => {
    const parts = oracle.parts.length > 3 ? builder.overWeights(oracle.parts) : undefined;
    return parts ? new Guide(oracle, parts) : [];
  });
  if (guides.length === 0) return undefined;
  let [centre, move, best]: [Vector, number, Round?] = [builder.start, 1];
  for (let round = 0; round < GUIDED_ROUNDS; round++) {
    if (round % 2 === 0 && move > 5e-3) for (const guide of guides) guide.learnCurvature(centre, 0.02);
    const parabolas = guides.map((guide) => {
      const { bound, size } = guide.oracle;
      return { bound, size, scale: ONE, form: guide.parabola(centre, guide.planeAt(centre)) };
    });
    let next: Round;
    try {
      next = solve(MISS / 100, parabolas);
    } catch {
      // A parabola may overstate its function, and so rule out all that a cap allows.
      break;
    }
    move = centre.reduce((most, value, k) => Math.max(most, Math.abs(next.point[k] - value)), 0);
    centre = next.point.slice(0, centre.length);
    const [miss, before] = [cutAt(next.point), best?.objective ?? Infinity];
    if (miss <= MISS && next.objective < before) best = next;
    if (miss <= MISS && Math.abs(before - next.objective) <= MISS * Math.abs(next.objective)) break;
  }
  const radius = Math.max(10 * move, 1e-6);
  for (const guide of guides)
    for (const plane of [radius, -radius].flatMap((step) => guide.planesAround(centre, step)))
      builder.addPlane(guide.oracle, plane);
  return best;
}

export const notConverged = (): NotConvergedError =>
  new NotConvergedError(
    "The convex programme did not converge. Remove assets or limits that nearly repeat others, or use the solver simplex-search.",
    { code: "not-converged", options: ["solver"] },
  );
