import { type Vector, dot } from "@tailfolio/core-linalg";
import {
  type LinearProblem,
  type Polytope,
  byVariable,
  constraintsWithMinMean,
  defineSolver,
  lowestVertex,
  polytopeOf,
  weightsAt,
} from "@tailfolio/core-plugin";
import { ScenarioGeneration, TooManyCuts } from "../programming/scenario-generation.js";
import { convex } from "./convex.js";
import { repairer } from "./repair.js";
import { equalWeights, previousSolution } from "./starts.js";

export const linear = defineSolver({
  name: "linear",
  description:
    "Exact for shortfall and drawdown over scenarios: the simplex method on only the scenarios that matter, by HiGHS if they are many",
  create: () => ({
    exact: true,
    // The constant terms are folded into the slopes, which takes a budget of 1.
    accepts: ({ kind, constraints: { budget = 1 } }) => kind === "linear" && budget === 1,
    async solve(given, context) {
      const problem = given as LinearProblem;
      const constraints = constraintsWithMinMean(problem, context);
      const [polytope, repair] = [polytopeOf(constraints), repairer(constraints)];
      const start = repair(previousSolution(problem, context)[0] ?? equalWeights(polytope.assets));
      let programme: ScenarioGeneration | undefined;
      try {
        programme = new ScenarioGeneration(problem, polytope, start);
        const point = await (problem.reward ? bestRatio(programme, polytope, problem.reward()) : programme.minimise());
        return { weights: repair(weightsAt(polytope, point)) };
      } catch (error) {
        if (!(error instanceof TooManyCuts)) throw error;
        context.note(`${error.message}, so the solver convex solved it.`, { code: "solver-changed", level: "info" });
      } finally {
        programme?.dispose();
      }
      return convex().solve(problem, context);
    },
  }),
});

/** Dinkelbach (1967): least risk - ratio * reward gives a better ratio, until the best is reached in a few steps. */
async function bestRatio(programme: ScenarioGeneration, polytope: Polytope, byAsset: Vector): Promise<Vector> {
  const { cost } = polytope;
  const rewards = byVariable(polytope, byAsset).map((reward, k) => reward - cost.slopes[k] - cost.constant);
  const ratioAt = (point: Vector): number =>
    dot(rewards, point) > 0 ? programme.riskAt(point) / dot(rewards, point) : Infinity;
  let best = lowestVertex(
    polytope,
    rewards.map((reward) => -reward),
  ) as Vector;
  for (let ratio = ratioAt(best); ratio < Infinity;) {
    const next = await programme.minimise(rewards.map((reward) => -ratio * reward));
    const lower = ratioAt(next);
    if (!(lower < ratio - 1e-12 * Math.abs(ratio))) break;
    [best, ratio] = [next, lower];
  }
  return best;
}
