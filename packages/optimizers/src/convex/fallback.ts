// What an answer of the interior-point method is checked with, and what is tried when it fails.
import type { Vector } from "@tailfolio/core-linalg";
import {
  type Constraints,
  type Context,
  type ConvexGoal,
  type PortfolioProgramme,
  type Problem,
  isFeasible,
} from "@tailfolio/core-plugin";
import { ProgrammeBuilder } from "./builder.js";
import { insideBounds } from "./portfolio-programme.js";

export type Form = (programme: PortfolioProgramme) => ConvexGoal;

const MOST_PROBES = 12;
/** The share of a weight's room that a probe moves. */
const REACH = 0.05;
/** A probe must gain this share of the loss and of its changes, to count. */
const GAIN = 1e-4;
const COST_STEP = 1e-7;

/** Whether moving some weight from one asset to another lowers the problem's own loss. A programme cannot fool this. */
export function isBeaten(problem: Problem, constraints: Constraints, weights: Vector): boolean {
  const { lower, upper, caps = [] } = constraints;
  const room = (i: number): number => Math.min(weights[i] - lower[i], upper[i] - weights[i]);
  const free = Array.from(weights.keys())
    .filter((i) => lower[i] < upper[i])
    .sort((a, b) => room(b) - room(a));
  const [own, changes]: [number, number[]] = [problem.loss(weights), []];
  for (const other of free.slice(1, 1 + MOST_PROBES / 2)) {
    for (const [from, to] of [
      [free[0], other],
      [other, free[0]],
    ]) {
      const step = REACH * Math.min(weights[from] - lower[from], upper[to] - weights[to], 1);
      const moved = weights.map((weight, i) => weight + (i === to ? step : i === from ? -step : 0));
      if (step > 0 && isFeasible(constraints, moved) && caps.every(({ at, limit }) => at(moved) <= limit))
        changes.push(problem.loss(moved) - own);
    }
  }
  return Math.min(...changes) < -GAIN * Math.max(Math.abs(own), ...changes.filter(Number.isFinite)) - 1e-12;
}

/** The same problem by cutting planes on the values and slopes of its risk and caps, without their own programmes. */
export function byCuttingPlanes(constraints: Constraints, form: Form): [Constraints, Form] {
  const caps = constraints.caps?.map((cap) => ({ ...cap, form: undefined }));
  // A goal is read off a programme that is thrown away, since what it adds there is not wanted.
  const goal = form(new ProgrammeBuilder(constraints, insideBounds(constraints)));
  const { riskAt } = goal;
  if (!riskAt) return [{ ...constraints, caps }, form];
  const withCost = (values: Vector, slopes: Vector): number => {
    const [cost, weights] = [values[0], values.subarray(1)];
    const risk = riskAt(weights, slopes.subarray(1), cost);
    slopes[0] = Math.max((riskAt(weights, undefined, cost + COST_STEP) - risk) / COST_STEP, 0);
    return risk;
  };
  const planes: Form = (programme) => ({
    ...goal,
    risk: constraints.cost
      ? programme.convex([programme.cost(), ...programme.weights], withCost)
      : programme.convex(programme.weights, riskAt),
  });
  return [{ ...constraints, caps }, planes];
}

export function noteCuttingPlanes({ note }: Context): void {
  note("The answer of the convex programme failed its check, so cutting planes found the optimum.", {
    code: "solver-changed",
    level: "info",
  });
}
