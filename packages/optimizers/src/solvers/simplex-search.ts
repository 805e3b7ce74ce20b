import { unitVector } from "@tailfolio/core-linalg";
import {
  type DecisionContext,
  InfeasibleError,
  type Problem,
  constraintsWithMinMean,
  defineSolver,
  describeYearly,
  messageOf,
  z,
} from "@tailfolio/core-plugin";
import { type Refining, refine } from "../search/refinement.js";
import { type Candidate, Scorer, bestOf } from "../search/scorer.js";
import { type Sweeping, sweep } from "../search/sweeps.js";
import { repairer } from "./repair.js";
import { equalWeights, isCostly, previousSolution, suggestedStarts } from "./starts.js";

/** How many of the best single assets a search among fitted portfolios also starts from. */
const CORNERS = 3;
/** A search that gained less than this share of the loss in its last fifth has settled. */
const SETTLED = 1e-3;

export const simplexSearch = defineSolver({
  name: "simplex-search",
  description: "For any problem: searches the lines toward and away from each asset, then refines by differences",
  options: {
    points: z
      .number()
      .int()
      .min(1)
      .max(10_000)
      .default(8)
      .describe("The portfolios tried on each line (the paper's m)"),
    spacing: z
      .number()
      .min(1)
      .default(2)
      .describe("1 spreads them evenly; more crowds them near the incumbent (the paper's p)"),
    evaluations: z
      .number()
      .int()
      .positive()
      .optional()
      .describe(
        "The most portfolios to score. Default 1,000 an asset, or 200 plus 150 an asset where each costs a slow fit",
      ),
    refine: z
      .boolean()
      .default(true)
      .describe("Go on below the grid's step, and from other starts; false gives the paper's search"),
  },
  create: (options) => ({
    accepts: () => true,
    solve(problem, context) {
      const { forecast, minMean } = problem;
      const n = forecast.assets.length;
      const budget = options.evaluations ?? (isCostly(forecast) && !forecast.portfolios ? 200 + 150 * n : 1000 * n);
      const constraints = forecast.moments ? constraintsWithMinMean(problem, context) : problem.constraints;
      const repair = repairer(constraints);
      const previous = previousSolution(problem, context);
      const starts = [
        ...(previous.length > 0 ? previous : [equalWeights(n)]),
        ...suggestedStarts(problem, constraints, context),
      ].map(repair);
      const scorer = new Scorer(problem, starts[0]);
      const scored = scorer.score(starts.slice(0, budget));
      let best = bestOf(scored);

      const alone =
        scorer.evaluations + n <= budget ? scorer.score(forecast.assets.map((_, i) => unitVector(n, i))) : [];
      const order = alone
        .map((_, i) => i)
        .sort((a, b) => alone[a].deficit - alone[b].deficit || alone[a].loss - alone[b].loss || a - b);
      const grid = Array.from({ length: options.points }, (_, h) => ((h + 1) / options.points) ** options.spacing);
      const floor =
        minMean === undefined || forecast.moments
          ? undefined
          : { minMean, means: Float64Array.from(alone, ({ mean }) => mean) };
      const search = { scorer, constraints, repair, order, grid, budget, floor };
      if (options.refine && isCostly(forecast) && scorer.evaluations + 20 * n <= budget) {
        const corners = order.slice(0, CORNERS).map((asset) => repair(unitVector(n, asset)));
        best = explore(search, [...scored, ...scorer.score(corners)]);
      }
      best = options.refine && alone.length > 0 ? climb(search, best) : sweep(search, best);
      const spent = scorer.evaluations + Math.max(grid.length, options.refine ? 4 * n : 0) >= budget;
      if (spent && scorer.gainSince(0.8 * budget) > SETTLED)
        context.note(
          "The solver simplex-search used up its evaluations, so a better portfolio may exist. Raise its option evaluations.",
          { code: "not-proved", options: ["solver"] },
        );
      // Spare evaluations go to other hills, from the best single assets.
      for (const asset of options.refine && !problem.convex ? order : []) {
        if (scorer.evaluations >= budget * (isCostly(forecast) ? 0.8 : 0.5)) break;
        best = bestOf([best, climb(search, scorer.score([repair(unitVector(n, asset))])[0])]);
      }
      if (scorer.failure && best.loss === Infinity) throw scorer.failure;
      if (best.deficit > 0) throw outOfReach(problem, [best, ...alone], context);
      if (scorer.failure)
        context.note(`The search passed over portfolios that had no forecast. ${messageOf(scorer.failure)}`, {
          code: "not-proved",
        });
      return { weights: best.weights };
    },
  }),
});

/** A model fitted to each portfolio has many hills. Half of the budget goes to a short climb from each start. */
function explore(search: Sweeping & Refining, starts: readonly Candidate[]): Candidate {
  const { scorer } = search;
  const end = (scorer.evaluations + search.budget) / 2;
  const share = (left: number): number => scorer.evaluations + (end - scorer.evaluations) / left;
  return bestOf(starts.map((start, k) => refine({ ...search, budget: share(starts.length - k) }, start, 1)));
}

/** Sweeps and refines by turns. The first sweeps leave half of what remains of the budget. */
function climb(search: Sweeping & Refining, start: Candidate): Candidate {
  let best = sweep({ ...search, budget: (search.scorer.evaluations + search.budget) / 2 }, start);
  for (;;) {
    const refined = refine(search, best);
    best = sweep(search, refined);
    if (best === refined) return best;
  }
}

function outOfReach(
  { forecast, minMean = 0 }: Problem,
  seen: readonly Candidate[],
  context: DecisionContext,
): InfeasibleError {
  const lowest = seen.reduce((least, { mean }) => Math.min(least, mean), Infinity);
  const [wanted, from, to] = [minMean, lowest, seen[0].mean].map((mean) =>
    describeYearly(mean, forecast.horizon, context),
  );
  return new InfeasibleError(
    `The minimum return of ${wanted} a year is out of reach: the search found an attainable range of about ${from} to ${to}. Lower it, or loosen the limits.`,
    { code: "out-of-reach", options: ["objective"] },
  );
}
