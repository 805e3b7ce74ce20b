// Under tails that are held fixed, the least shortfall is all but the least variance. This lets in what they leave out.
import { type Vector, dot } from "@tailfolio/core-linalg";
import type { Forecast } from "../contract/forecast.js";
import { meansOf } from "../views/derived.js";
import { portfolioRisk } from "../views/portfolio-risk.js";
import { type Attempt, attempt } from "./attempt.js";
import type { Solve } from "./fixed-tails.js";
import type { AllocationRequest } from "./request.js";
import { type Answer, quietly } from "./solve.js";
import { withMean } from "./with-mean.js";

/** Under fat tails, what is left of an asset beside the portfolio has about twice its usual variance in the tail. */
const TAIL_VARIANCE = 2;

/**
 * For an objective that only minimises a tail measure. The slope of the portfolio's own tails is charged to each asset as
 * a sure loss. Much of that slope is luck, so it is shrunk as James and Stein would: by the gain that noise alone would
 * promise, over the gain that it promises.
 */
export async function leanOnAsymmetry<Solved extends Answer>(
  settled: Attempt<Solved>,
  request: AllocationRequest,
  solve: Solve<Solved>,
): Promise<Solved> {
  const { forecast, objective, context } = request;
  const { weights, problem, status } = settled.result;
  const { measure } = objective;
  const isLeastRisk = problem.kind === "quadratic" && problem.goal.kind === "volatility" && problem.reward;
  if (!measure?.tailProbability || !isLeastRisk || problem.minMean !== undefined) return settled.keep();
  // A limit on risk or on the mean would see the charge as part of the forecast.
  if (problem.constraints.caps?.length) return settled.keep();
  const periods = context.window?.().values.rows;
  if (!periods || status === "no-trade" || weights.length < 2 || !weights.some(Boolean)) return settled.keep();

  const fixed = (forecast as Required<Forecast>).withTailsOf(weights);
  const [own, held] = [forecast, fixed].map((each) => portfolioRisk(measure, each, quietly(request).context));
  const [ownSlopes, heldSlopes] = [weights.slice(), weights.slice()];
  const risk = own.at(weights, ownSlopes);
  held.at(weights, heldSlopes);
  const means = meansOf(fixed);
  const leaning = (share: number): Promise<Attempt<Solved>> => {
    const charged = means.map((mean, j) => mean - share * (ownSlopes[j] - heldSlopes[j]));
    return attempt({ ...request, forecast: withMean(fixed, charged) }, solve);
  };

  const { result: whole } = await leaning(1);
  const gain = whole.problem.loss(weights) - whole.problem.loss(whole.weights);
  const { variance } = fixed.portfolio(weights);
  const inTail = measure.tailProbability * periods;
  const noise =
    (freedom(weights, whole.weights) * TAIL_VARIANCE * variance) / (2 * inTail * (risk + dot(means, weights)));
  const leant = gain > noise && noise > 0 ? await leaning(1 - noise / gain) : undefined;
  const helps = leant && own.at(leant.result.weights) < risk;
  context.note(
    helps
      ? "Some assets' tails differ by more than chance explains, so the weights lean away from the worse ones, by the part that is not chance."
      : "The assets' tails differ by no more than chance explains, so the weights follow the covariance and the means alone.",
    { code: "asymmetry", level: "info" },
  );
  return (helps ? leant : settled).keep();
}

/** The number of directions in which the weights moved, given that they keep their sum. */
function freedom(from: Vector, to: Vector): number {
  return from.filter((weight, j) => Math.abs(weight - to[j]) > 1e-9).length - 1;
}
