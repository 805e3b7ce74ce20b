// What `optimize` says of how far its own answer can be trusted.
import { multiplyVector } from "@tailfolio/core-linalg";
import { type Forecast, type Note, type RiskSummary, type Vector, isTailfolioError } from "@tailfolio/core-plugin";
import { constraintsOf, meansOf, withMean } from "@tailfolio/core-plugin/engine";
import { mean, standardDeviation } from "@tailfolio/core-stats";
import { percent } from "../window/assumed-return.js";
import type { Problem } from "./problem.js";

/** A correction of the volatility beyond this says that the window is short for so many weights. */
const LARGE_CORRECTION = 1.25;

export function noteCorrection(stated: RiskSummary, own: RiskSummary, note: Note): void {
  const ratio = (stated.volatility ?? NaN) / (own.volatility ?? NaN);
  const isLarge = ratio > LARGE_CORRECTION;
  const remedy = isLarge ? " The weights fit much noise: a longer window or tighter limits would fit less." : "";
  note(
    `An optimiser favours what was lucky in its window. So the portfolio was chosen again without some of the rows and judged on those, and the stated shortfall is ${percent(stated.expectedShortfall, 2)}, where the model's own is ${percent(own.expectedShortfall, 2)}.${remedy}`,
    { code: "corrected-risk", level: isLarge ? "warning" : "info" },
  );
}

/**
 * With n free weights chosen on T rows, the sample's least variance is about (1 - n/T)^2 of what follows. Long-only
 * optima hold few assets, and escape most of that.
 */
export function warnOfOverfitting(weights: Vector, rows: number, note: Note): void {
  const held = weights.filter((weight) => weight !== 0).length;
  if (4 * held < rows || !weights.some((weight) => weight < 0)) return;
  note(
    `The optimiser chose ${held} long and short weights from ${rows} returns, so it has fitted their noise, and the forecast understates the risk. Take the risk from a backtest, or wrap the estimator in cross-validated.`,
    { code: "overfitted" },
  );
}

/** Beside weights that chase the estimator's own means. */
export function warnOfUncertainMeans(problem: Problem, weights: Vector): void {
  const { expectedReturns, signal, context } = problem.choice;
  if (expectedReturns || signal || !weights.some(Boolean) || !seeksReturn(problem, weights)) return;
  const { values, periodsPerYear } = problem.fitted.returns;
  const history = multiplyVector(values, weights);
  const error = (periodsPerYear * standardDeviation(history)) / Math.sqrt(values.rows);
  context.note(
    `These weights rest on the window's mean returns, which are little known. They earned ${percent(periodsPerYear * mean(history))} a year in it, with a standard error of ${percent(error)}, and were chosen for that, so expect less. Shrink the means, give your own, or cap the weights.`,
    {
      code: "uncertain-means",
      options: ["expectedReturns", "limits.maxWeight"],
      values: { expectedReturns: "james-stein" },
    },
  );
}

/** Whether the objective has a least return, or does more than minimise a risk and scores other means otherwise. */
function seeksReturn({ choice: { objective, forecast, context, limits = {} } }: Problem, weights: Vector): boolean {
  if (!objective) return false;
  const constraints = constraintsOf(limits, forecast.assets, context.holdings);
  const posed = (under: Forecast): ReturnType<typeof objective.pose> =>
    objective.pose(under, constraints, { ...context, note: () => undefined });
  try {
    const own = posed(forecast);
    if (own.minMean !== undefined) return true;
    if (!objective.frontier || own.unconstrained || (objective.measure && !own.verify)) return false;
    const doubled = meansOf(forecast).map((value) => 2 * value);
    const [before, after] = [own, posed(withMean(forecast, doubled))].map(({ loss }) => loss(weights));
    return Math.abs(after - before) > 1e-6 * Math.abs(before);
  } catch (error) {
    if (isTailfolioError(error)) return false;
    throw error;
  }
}
