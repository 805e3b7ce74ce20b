import { type Matrix, type Vector, multiplyVector } from "@tailfolio/core-linalg";
import {
  type Estimator,
  InputError,
  type Returns,
  type SeriesFit,
  type SeriesModel,
  convertReturns,
  defineEstimator,
  lazy,
  seriesModelOption,
  z,
} from "@tailfolio/core-plugin";
import { normal, seededRandom } from "@tailfolio/core-stats";
import { aparch, collapsingEstimator, composed, dynamicsOf, egarch, garch, gjr, igarch } from "@tailfolio/volatility";
import { gridOf } from "./chain/grid.js";
import { horizonReturn } from "./chain/horizon-return.js";
import { nextReturn } from "./chain/next-return.js";
import { refuseNonStationary } from "./horizon-distribution.js";

const USUAL_HORIZON = 20;

/** Iaquinta, Ortobelli and Angelelli's forecast: a GARCH model of each portfolio's log returns, carried to the horizon. */
export const markov = defineEstimator({
  name: "markov",
  description: "Each portfolio's own GARCH model, carried to the horizon by a Markov chain (Iaquinta and others)",
  options: {
    model: seriesModelOption("The model of a portfolio's log returns, with one lag and a constant mean", [
      garch,
      gjr,
      egarch,
      aparch,
      igarch,
      composed,
    ]),
    horizon: z.int().min(1).optional().meta({
      default: USUAL_HORIZON,
      description: "The periods that the forecast spans; a request's horizon sets it too",
    }),
    grid: z
      .enum(["accurate", "paper"])
      .default("accurate")
      .describe("accurate keeps each step's mean and variance; paper rounds to the nearest cell, and is far cruder"),
    wealthStates: z.int().optional().describe("61 by default, and more beyond 20 periods; 28 on the paper's grid"),
    varianceStates: z.int().optional().describe("21 by default, and more beyond 20 periods; 6 on the paper's grid"),
  },
  create({ model, horizon: given, ...size }): Estimator & Required<Pick<Estimator, "check">> {
    const horizon = given ?? USUAL_HORIZON;
    const grids = new Map([[horizon, gridOf(horizon, size)]]);
    const trial = lazy(() => trialFit(model));
    const collapsed = collapsingEstimator(model, {
      horizon,
      horizonFor(asked) {
        if (given !== undefined)
          throw new InputError(
            `The horizon is ${asked}, but markov was given horizon=${given}. Set one horizon, not both.`,
            { code: "bad-option", options: ["horizon"] },
          );
        if (asked > 1 && !grids.has(asked)) grids.set(asked, gridOf(asked, size));
        return asked;
      },
      history: logReturnsOf,
      outcome(fit, periods) {
        const next = fit.forecast();
        const grid = grids.get(periods);
        return grid ? horizonReturn(dynamicsOf(fit), next.variance, periods, grid) : nextReturn(next);
      },
      periodOutcome: nextReturn,
      sureOutcome: (value, periods) => normal(Math.expm1(value * periods), 0),
    });
    return {
      ...(collapsed.restore && { restore: collapsed.restore }),
      check(periods, assets) {
        trial();
        collapsed.check?.(periods, assets);
      },
      fit(returns, context) {
        if (returns.kind === "log")
          context.note("markov forecasts the simple return over its horizon, also from log returns.", {
            code: "log-returns",
            level: "info",
          });
        if ((trial().forecast().tailIndex ?? Infinity) < Infinity)
          context.note(
            "With these fat tails a simple return has no finite mean or variance, so those two depend on where the grid ends. Rely on VaR and shortfall.",
            { code: "no-finite-moment" },
          );
        return collapsed.fit(returns, context);
      },
    };
  },
});

/** A trial on noise, so that a model that no chain can follow is refused at once, not in every window of a backtest. */
function trialFit(model: SeriesModel): SeriesFit {
  if (!model.dynamics || model.sideData)
    throw new InputError("markov needs a model whose whole state is its variance. Use garch, gjr, egarch or aparch.", {
      code: "bad-option",
      options: ["estimator"],
    });
  const random = seededRandom(1);
  const fit = model.fit(new Float64Array(Math.max(model.minObservations, 100)).map(() => 0.01 * random.normal()));
  const dynamics = dynamicsOf(fit);
  // An estimate may lie on the edge of stationarity, which does no harm over a finite horizon.
  if (dynamics.persistence > 1.01 || fit.estimated === 0) refuseNonStationary(dynamics);
  return fit;
}

const converted = /* @__PURE__ */ new WeakMap<Returns, Matrix>();

/** Equation (2), for a portfolio kept at these weights. Whatever they leave of 1 is cash without interest. */
function logReturnsOf(returns: Returns, weights: Vector): Vector {
  if (!converted.has(returns)) converted.set(returns, convertReturns(returns, "simple").values);
  const series = multiplyVector(converted.get(returns) as Matrix, weights);
  for (let t = 0; t < series.length; t++) {
    if (series[t] <= -1)
      throw new InputError(
        `A portfolio would have lost everything on ${returns.dates[t]}, so it has no log return for markov to model. Allow less leverage, or leave out that date.`,
        { code: "total-loss" },
      );
    series[t] = logOfOnePlus(series[t]);
  }
  return series;
}

/** The series of 2 atanh(x / (2 + x)) is exact to rounding for a usual return, and several times faster than `log1p`. */
function logOfOnePlus(x: number): number {
  if (Math.abs(x) > 0.1) return Math.log1p(x);
  const y = x / (2 + x);
  const s = y * y;
  return 2 * y * (1 + s * (1 / 3 + s * (1 / 5 + s * (1 / 7 + s * (1 / 9 + s * (1 / 11))))));
}
