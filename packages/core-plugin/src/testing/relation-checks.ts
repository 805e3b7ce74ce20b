// Relations that a forecast of risk must keep. They need no reference value.
import { type Vector, column, dot, filled, fromColumns, multiplyVector } from "@tailfolio/core-linalg";
import { type Distribution, locationScale, standardDeviation } from "@tailfolio/core-stats";
import { context } from "../contract/context.js";
import type { Estimator, Fit } from "../contract/estimator.js";
import { isTailfolioError } from "../errors.js";
import type { Note } from "../findings.js";
import { fitEstimator } from "../fitting.js";
import { lazy } from "../lazy.js";
import { relevanceOf } from "../relevance.js";
import type { Returns } from "../returns.js";
import { type Check, demand, demandClose } from "./check.js";
import { demandAlike, demandViewsAgree } from "./view-checks.js";

/** A model of several assets sees a changed column through its estimates, so some relations hold only this nearly. */
const ROUGHLY = 0.2;
const shortfallOf = (law: Distribution): number => -law.tailMean("lower", 0.05);

export function relationChecks(estimator: Estimator, returns: Returns): Record<string, Check["run"]> {
  const { rows, columns: n } = returns.values;
  const weights = filled(n, 0).map((_, j) => (2 * (j + 1)) / (n * (n + 1)));
  const fit = lazy(() => fitEstimator(estimator, returns, context()));
  const stated = lazy(() => fit().forecast().portfolio(weights));
  /** The forecast with one more column, fitted as `risk` fits it. A model that mixes all columns may warn instead. */
  const demandSameWith = (what: string, added: Vector, held: Vector, tolerance: number): void => {
    const values = fromColumns([...returns.assets.map((_, j) => column(returns.values, j)), added]);
    const wider = { ...returns, assets: [...returns.assets, "one more"], values };
    let isWarned = false;
    const note: Note = (_, about) => void (isWarned ||= about?.code === "not-held");
    const law = unlessRefused(() =>
      fitEstimator(estimator, wider, context({ note, relevance: relevanceOf(held) }))
        .forecast()
        .portfolio(held),
    );
    if (law && !isWarned) demandClose(`The shortfall ${what}`, shortfallOf(law), shortfallOf(stated()), tolerance);
  };
  return {
    "does not depend on the names of the assets"() {
      const renamed = { ...returns, assets: returns.assets.map((_, j) => `renamed ${n - j}`) };
      const forecast = fitEstimator(estimator, renamed, context()).forecast();
      demandAlike("the renamed assets", forecast.portfolio(weights), stated(), 1e-3);
    },
    "does not depend on the unit of money"() {
      const forecast = fit().forecast();
      const inCents = unlessRefused(() => forecast.portfolio(weights.map((weight) => 100 * weight)));
      if (inCents) demandAlike("weights 100 times as large", locationScale(inCents, 0, 0.01), stated(), 1e-3);
    },
    "hardly notices a crash in a column that is not held"() {
      const other = column(returns.values, 0).slice().reverse();
      other[rows - 1] = -Math.min(15 * standardDeviation(other), 0.9);
      const tolerance = estimator.poolsAssets ? 0.02 : ROUGHLY;
      demandSameWith("beside a column that crashed", other, Float64Array.of(...weights, 0), tolerance);
    },
    "hardly notices a position that is split in two"() {
      const split = Float64Array.of(...weights, weights[0] / 2);
      split[0] /= 2;
      demandSameWith("with a position in two equal columns", column(returns.values, 0), split, ROUGHLY);
    },
    "holds a portfolio's tails fixed as it says"() {
      const fixed = fit().forecast().withTailsOf?.(weights);
      if (!fixed) return;
      demand(fixed.standardised && !fixed.withTailsOf, "`withTailsOf` must give a forecast with one shape for all.");
      demandAlike("`withTailsOf`", fixed.portfolio(weights), stated(), 1e-9);
      demandViewsAgree(fixed, [weights, filled(n, 1 / n)]);
    },
    "standardises its errors as its in-sample forecasts do": () => demandErrors(fit(), returns, weights),
  };
}

/** A refusal is no wrong answer. */
function unlessRefused(forecast: () => Distribution): Distribution | undefined {
  try {
    return forecast();
  } catch (error) {
    if (isTailfolioError(error) && error.kind !== "plugin") return undefined;
    throw error;
  }
}

function demandErrors(fit: Fit, { values }: Returns, weights: Vector): void {
  const errors = fit.standardisedErrors?.(weights);
  if (!errors) return;
  demand(errors.length === values.rows, "`standardisedErrors` must give one error for each period of the window.");
  demandClose("The mean square of `standardisedErrors`", dot(errors, errors) / errors.length, 1, 0.5);
  const outcomes = multiplyVector(values, weights);
  fit.inSample?.(weights, values.rows).forEach(({ mean, variance }, t) => {
    demandClose(`Standardised error ${t + 1}`, errors[t], (outcomes[t] - mean) / Math.sqrt(variance), 1e-6, 1);
  });
}
