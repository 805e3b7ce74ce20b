import { filled } from "@tailfolio/core-linalg";
import { InfeasibleError, type Solution, defineSolver, isFeasible, projectOnBounds, z } from "@tailfolio/core-plugin";
import { seededRandom } from "@tailfolio/core-stats";

export default defineSolver({
  name: "random-walk",
  description: "Takes random steps from equal weights, and keeps those that lower the loss",
  options: { steps: z.int().min(1).default(2000).describe("How many steps to try") },
  create: ({ steps }) => ({
    accepts: ({ minMean }): boolean => minMean === undefined,
    solve(problem, { seed }): Solution {
      const { constraints, forecast } = problem;
      const random = seededRandom(seed);
      let weights = filled(forecast.assets.length, 1 / forecast.assets.length);
      let least = Infinity;
      for (let step = 0; step < steps; step++) {
        const size = 0.2 * (1 - step / steps) ** 2;
        const trial = weights.map((weight) => weight + size * random.normal());
        const loss = isFeasible(constraints, projectOnBounds(constraints, trial)) ? problem.loss(trial) : Infinity;
        if (loss < least) [weights, least] = [trial, loss];
      }
      if (least === Infinity) throw new InfeasibleError("The walk found no portfolio within the limits.");
      return { weights };
    },
  }),
});
