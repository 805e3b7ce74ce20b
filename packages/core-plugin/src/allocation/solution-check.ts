import { type Vector, allFinite, dot, sum } from "@tailfolio/core-linalg";
import type { Problem } from "../contract/problem.js";
import { identify } from "../definitions/blame.js";
import { PluginError } from "../errors.js";
import { meansOf } from "../views/derived.js";
import { brokenCap, brokenConstraint } from "./feasibility.js";

const TOLERANCE = 1e-7;
/** A weight this near to a bound or to zero is there. */
const DUST = 1e-11;

/** A solver's word is not trusted. Gives a copy of its weights with the rounding taken out, or blames `author`. */
export function checkedWeights(author: object, problem: Problem, weights: Vector): Vector {
  const { forecast, constraints, minMean } = problem;
  const fault = (what: string): PluginError =>
    new PluginError(`The weights from ${identify(author)} ${what}. Use another, or report this to its author.`, {
      code: "plugin-fault",
    });
  if (weights?.length !== forecast.assets.length)
    throw fault(`are not one for each of ${forecast.assets.length} assets`);
  if (!allFinite(weights)) throw fault("are not all finite");
  const copy = Float64Array.from(weights);
  const broken = brokenConstraint(constraints, copy, TOLERANCE) ?? brokenCap(constraints, copy);
  if (broken) throw fault(`break ${broken}`);
  if (minMean !== undefined && forecast.moments) {
    const mean = meansOf(forecast);
    const shortfall = minMean - dot(mean, copy);
    if (mean.every((value) => shortfall > TOLERANCE * Math.abs(value))) throw fault("miss the minimum return");
  }
  return tidy(problem, copy);
}

function tidy({ constraints: { lower, upper, budget = 1 } }: Problem, weights: Vector): Vector {
  const room = (i: number): number => Math.min(weights[i] - lower[i], upper[i] - weights[i], Math.abs(weights[i]));
  let freest = 0;
  for (let i = 0; i < weights.length; i++) {
    if (weights[i] < lower[i] + DUST) weights[i] = lower[i];
    else if (weights[i] > upper[i] - DUST) weights[i] = upper[i];
    else if (Math.abs(weights[i]) < DUST) weights[i] = 0;
    if (room(i) > room(freest)) freest = i;
  }
  const excess = sum(weights) - budget;
  if (Math.abs(excess) > 1e-13 && Math.abs(excess) < room(freest)) weights[freest] -= excess;
  return weights;
}
