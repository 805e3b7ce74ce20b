// Meeting `maxHoldings` and `minPosition`: a heuristic first, then a search that proves or improves its answer.
import type { Constraints } from "../contract/constraints.js";
import { InfeasibleError, isTailfolioError } from "../errors.js";
import { searchHoldings } from "./branching.js";
import { solveProblem } from "./caps.js";
import { MIN_MEAN, hasSolution, list, optionsOf } from "./conflicts.js";
import { holdingBreaches, narrowHoldings } from "./holdings.js";
import { pose } from "./pose.js";
import type { AllocationRequest, HoldingsSearch } from "./request.js";
import { type Answer, quietly } from "./solve.js";

/** The default work: `MOST_NODES` up to 20 assets, then falling with the square of their number. */
const [MOST_NODES, FEWEST_NODES] = [10_000, 100];

export const isInfeasible = (error: unknown): boolean => isTailfolioError(error) && error.kind === "infeasible";

function unlessInfeasible(error: unknown): undefined {
  if (isInfeasible(error)) return undefined;
  throw error;
}

/** From `relaxed`, the answer that ignores the two limits, to one that meets them. */
export async function withFewHoldings(
  relaxed: Answer,
  request: AllocationRequest,
): Promise<Answer & { readonly holdingsSearch?: HoldingsSearch }> {
  const { limits = {}, context } = request;
  if ((limits.maxHoldings === undefined && !limits.minPosition) || relaxed.status === "no-trade") return relaxed;
  const { problem } = relaxed;
  // A rule's weights depend on which assets it may hold, so it is posed again for each choice and proves no bound.
  const exact = relaxed.exact && !problem.unconstrained;
  if (holdingBreaches(limits, relaxed.weights).length === 0)
    return exact ? { ...relaxed, holdingsSearch: { nodes: 0, gap: 0, proven: true } } : relaxed;
  const guess = await byHeuristic(relaxed, request).catch(unlessInfeasible);
  if (guess && !exact) return noteHeuristic(context, guess);
  if (guess?.status === "no-trade") return guess;

  const scored = (answer: Answer): Answer & { loss: number } => ({ ...answer, loss: problem.loss(answer.weights) });
  const n = relaxed.weights.length;
  const affordable = (MOST_NODES * 20 ** 2 * (problem.kind === "quadratic" ? 10 : 1)) / n ** 2;
  /** A node whose solver fell back on a search gives no bound. */
  let isProved = exact;
  const { best, ...holdingsSearch } = await searchHoldings(limits, {
    constraints: problem.constraints,
    root: scored(relaxed),
    incumbent: guess && scored(guess),
    maxNodes: limits.maxNodes ?? Math.round(Math.min(Math.max(affordable, FEWEST_NODES), MOST_NODES)),
    firstOnly: !exact,
    async solve(constraints, start) {
      if (!hasSolution(constraints)) return undefined;
      const quiet = quietly(request, start);
      const narrower = exact ? { ...problem, constraints } : pose(constraints, quiet);
      const answer = await solveProblem(narrower, quiet).catch(unlessInfeasible);
      isProved &&= answer?.exact !== false || answer.status === "no-trade";
      return answer && answer.status !== "no-trade" ? scored(answer) : undefined;
    },
  });
  if (!best)
    throw noHoldings(request, problem.constraints, problem.minMean !== undefined, holdingsSearch.proven && isProved);
  if (!isProved) return noteHeuristic(context, best);
  if (!holdingsSearch.proven)
    context.note(
      "The search for the best holdings stopped at maxNodes, so a portfolio within the reported gap may be better.",
      { code: "not-proved", options: ["limits.maxNodes"] },
    );
  return { ...best, holdingsSearch };
}

function noteHeuristic({ note }: AllocationRequest["context"], answer: Answer): Answer {
  note("maxHoldings and minPosition are met by a heuristic, so a better portfolio may exist.", { code: "not-proved" });
  return answer;
}

async function byHeuristic(relaxed: Answer, request: AllocationRequest): Promise<Answer> {
  const { limits = {}, context } = request;
  let answer = relaxed;
  for (
    let narrower;
    answer.status !== "no-trade" && (narrower = narrowHoldings(limits, answer.problem, answer.weights));
  ) {
    const next = { ...request, context: { ...context, start: answer.weights } };
    answer = await solveProblem(pose(narrower, next), next);
  }
  return answer;
}

function noHoldings(
  { limits = {} }: AllocationRequest,
  { linear = [], distances = [], caps = [] }: Constraints,
  hasMinimum: boolean,
  proven: boolean,
): InfeasibleError {
  const faults = [
    ...(["maxHoldings", "minPosition"] as const).flatMap((key) =>
      limits[key] ? { name: `${key} ${limits[key]}`, option: `limits.${key}` } : [],
    ),
    ...[...linear, ...distances, ...caps],
    ...(hasMinimum ? [MIN_MEAN] : []),
  ];
  const names = list([...faults.map(({ name }) => name), "the weight bounds"]);
  return new InfeasibleError(
    proven
      ? `No portfolio meets ${names} together. Loosen one of them.`
      : `The search found no portfolio that meets ${names} together. Loosen one of them, or raise maxNodes.`,
    { code: "conflicting-limits", options: optionsOf([...faults, ...(proven ? [] : [{ option: "limits.maxNodes" }])]) },
  );
}
