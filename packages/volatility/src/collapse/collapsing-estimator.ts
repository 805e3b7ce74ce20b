import { type Vector, filled, multiplyVector, sum } from "@tailfolio/core-linalg";
import {
  type Estimator,
  type Fit,
  type Forecast,
  type ForecastOptions,
  NotConvergedError,
  type Returns,
  type SeriesFit,
  type SeriesModel,
  appendReturns,
  lazy,
  sliceReturns,
  z,
} from "@tailfolio/core-plugin";
import { type Distribution, empirical, mean, normal } from "@tailfolio/core-stats";
import { checkPeriodsFor } from "../checks.js";
import { readState } from "../saved-state.js";
import { walkerOf } from "../walker.js";
import { type HeldReturn, type Simulated, heldReturn } from "./held-return.js";

/** Each portfolio is fitted when it is asked about, so all that a fit keeps is which rows those fits use. */
const savedSchema = z.object({ format: z.literal(1), periods: z.int().min(2), seed: z.number() });

/** How a portfolio becomes a series, and the fit to that series a forecast. */
export interface Collapsing {
  /** The series that the model is fitted to. Default: the weighted sum of the returns. */
  history?(returns: Returns, weights: Vector): Vector;
  /** Default 1. */
  readonly horizon?: number;
  /** The periods to forecast where another horizon is asked for. It may refuse with an `InputError`. */
  horizonFor?(asked: number): number;
  /** The portfolio's return over `periods`, which is a horizon or 1. Default: the fit's own forecast. */
  outcome?(fit: SeriesFit, periods: number): Distribution;
  /** One period's return, from the model's law of that period. With `outcome`, in-sample forecasts need it. */
  periodOutcome?(law: Distribution): Distribution;
  /** As `outcome`, where the history is constant at `value`, as when nothing is held. Default: `value` for sure. */
  sureOutcome?(value: number, periods: number): Distribution;
}

/**
 * Fits `model` to each portfolio that is asked about. Every fit of one forecast starts from the same anchor, so a
 * score depends on the weights alone, not on what was asked before. The anchor is the equal-weight portfolio, or the one
 * given to `around`; that moves scores only within the likelihood's tolerance, unless it finds a higher peak.
 */
export function collapsingEstimator(model: SeriesModel, collapsing: Collapsing = {}): Estimator {
  const estimator: Estimator = {
    sideData: model.sideData,
    check: (periods) => checkPeriodsFor(model, periods),
    fit(returns, context) {
      const window = new CollapsedWindow(model, collapsing, returns, () =>
        context.note(
          "The series model did not converge on a portfolio that was asked about, so its best point was used. Try a simpler model or a longer window.",
          { code: "not-converged" },
        ),
      );
      if (window.anchor()?.fit.converged === false)
        context.note(
          "The series model did not converge on the equal-weight portfolio, so its best point was used. Try a simpler model or a longer window.",
          { code: "not-converged" },
        );
      return collapsedFit(window, context.seed);
    },
    restore(state, window, context) {
      const { periods, seed } = readState(savedSchema, state, window.values.rows);
      const fit = estimator.fit(sliceReturns(window, 0, periods), { ...context, seed });
      return periods < window.values.rows ? (fit.advance?.(sliceReturns(window, periods)) ?? fit) : fit;
    },
  };
  return estimator;
}

interface Anchor {
  readonly weights: Vector;
  readonly fit: SeriesFit;
}

class CollapsedWindow {
  readonly anchor: () => Anchor | undefined;
  readonly #warn: () => void;

  constructor(
    readonly model: SeriesModel,
    readonly collapsing: Collapsing,
    readonly returns: Returns,
    warn: () => void,
  ) {
    this.#warn = lazy(warn);
    const count = returns.assets.length;
    this.anchor = lazy(() => this.anchorAt(filled(count, 1 / count), undefined));
  }

  anchorAt(weights: Vector, from: Anchor | undefined): Anchor | undefined {
    // From a cold start, which finds the rival peaks that the fits near it then need not search for.
    const fit = this.#estimate(weights, undefined);
    return typeof fit === "number" ? from : { weights, fit };
  }

  /** The fit after the `later` rows, or the value of a history that is constant. */
  fitOf(
    weights: Vector,
    anchor: Anchor | undefined,
    later: Returns | undefined,
    searching = false,
  ): SeriesFit | number {
    const fit = this.#estimate(weights, anchor);
    if (typeof fit === "number") return fit;
    // A search would seek out the fits that flatter by failing. It needs each asset's own, and a start that is sound.
    if (!fit.converged && searching && anchor?.fit.converged && weights.filter(Boolean).length > 1)
      throw new NotConvergedError("The series model did not converge on them.");
    if (!fit.converged && !searching && fit !== anchor?.fit) this.#warn();
    return later ? fit.advance(this.#history(later, weights), later.side) : fit;
  }

  #estimate(weights: Vector, anchor: Anchor | undefined): SeriesFit | number {
    if (anchor?.weights.every((weight, j) => weight === weights[j])) return anchor.fit;
    const series = this.#history(this.returns, weights);
    if (isConstant(series)) return mean(series);
    return this.model.fit(series, { name: "the portfolio", previous: anchor?.fit, side: this.returns.side });
  }

  #history(returns: Returns, weights: Vector): Vector {
    return this.collapsing.history?.(returns, weights) ?? multiplyVector(returns.values, weights);
  }
}

function isConstant(series: Vector): boolean {
  for (let t = 1; t < series.length; t++)
    if (!(Math.abs(series[t] - series[0]) <= 1e-11 * Math.abs(series[0]))) return false;
  return true;
}

function collapsedFit(window: CollapsedWindow, seed: number, later?: Returns): Fit {
  const { assets, kind, values } = window.returns;
  const { horizon = 1, horizonFor, outcome, periodOutcome, sureOutcome } = window.collapsing;
  const outcomeOf = (fit: SeriesFit | number, periods: number): Distribution =>
    typeof fit === "number"
      ? (sureOutcome?.(fit, periods) ?? normal(fit, 0))
      : (outcome?.(fit, periods) ?? fit.forecast());
  const forecastFrom = (
    anchor: Anchor | undefined,
    periods: number,
    held?: HeldReturn,
    searching = false,
  ): Forecast => {
    const fitOf = (weights: Vector): SeriesFit | number => window.fitOf(weights, anchor, later, searching);
    const simulated: Simulated | undefined = held && {
      paths: held.paths,
      outcomes(weights) {
        const [fit, exposure] = [fitOf(weights), sum(weights.map(Math.abs))];
        if (typeof fit !== "number") return held.of(walkerOf(fit, periods), exposure);
        const growth = kind === "log" ? fit / exposure : Math.log1p(fit / exposure);
        return filled(held.paths, exposure && exposure * Math.expm1(periods * growth));
      },
    };
    return {
      assets,
      horizon: periods,
      portfolio: (weights) => (simulated ? empirical(simulated.outcomes(weights)) : outcomeOf(fitOf(weights), periods)),
      around: (weights) => forecastFrom(window.anchorAt(weights.slice(), window.anchor()), periods, held, true),
      ...(periods > 1 && { onePeriod: () => forecastFrom(anchor, 1) }),
      ...simulated,
    };
  };
  const own = lazy(() => forecastFrom(window.anchor(), horizon));
  const inSample = (weights: Vector, periods: number): Distribution[] => {
    const fit = window.fitOf(weights, window.anchor(), later);
    if (typeof fit === "number") return new Array(periods).fill(outcomeOf(fit, 1));
    const laws = Array.from({ length: periods }, (_, k) => fit.distributionAt(fit.means.length - periods + k));
    return periodOutcome ? laws.map((law) => periodOutcome(law)) : laws;
  };
  return {
    forecast({ horizon: asked = horizon, paths }: ForecastOptions & { paths?: number } = {}) {
      if (asked === horizon) return own();
      if (horizonFor) return forecastFrom(window.anchor(), horizonFor(asked));
      // A history or an outcome of the caller's own need not be a return that compounds.
      if (outcome || window.collapsing.history) return own();
      return forecastFrom(window.anchor(), asked, heldReturn(asked, kind, seed, paths));
    },
    advance: (newRows) => collapsedFit(window, seed, later ? appendReturns(later, newRows) : newRows),
    state: () => ({ format: 1, periods: values.rows, seed }),
    ...((!outcome || periodOutcome) && { inSample }),
  };
}
