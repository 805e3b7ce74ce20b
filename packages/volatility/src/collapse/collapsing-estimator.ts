import { type Vector, filled, multiplyVector } from "@tailfolio/core-linalg";
import {
  type Estimator,
  type Fit,
  type Forecast,
  NotConvergedError,
  type Returns,
  type SeriesFit,
  type SeriesModel,
  appendReturns,
  lazy,
} from "@tailfolio/core-plugin";
import { type Distribution, mean, normal } from "@tailfolio/core-stats";
import { checkPeriodsFor } from "../checks.js";

/** How a portfolio becomes a series, and the fit to that series a forecast. */
export interface Collapsing {
  /** The series that the model is fitted to. Default: the weighted sum of the returns. */
  history?(returns: Returns, weights: Vector): Vector;
  /** Default 1. */
  readonly horizon?: number;
  /** The portfolio's return over `periods`, which is the horizon or 1. Default: the fit's own forecast. */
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
  return {
    check: (periods) => checkPeriodsFor(model, periods),
    fit(returns, context) {
      const window = new CollapsedWindow(model, collapsing, returns, () =>
        context.note(
          "The series model did not converge on a portfolio that was asked about, so its best point was used. Try a simpler model or a longer window.",
        ),
      );
      if (window.anchor()?.fit.converged === false)
        context.note(
          "The series model did not converge on the equal-weight portfolio, so its best point was used. Try a simpler model or a longer window.",
        );
      return collapsedFit(window);
    },
  };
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
    return later ? fit.advance(this.#history(later, weights)) : fit;
  }

  #estimate(weights: Vector, anchor: Anchor | undefined): SeriesFit | number {
    if (anchor?.weights.every((weight, j) => weight === weights[j])) return anchor.fit;
    const series = this.#history(this.returns, weights);
    if (isConstant(series)) return mean(series);
    return this.model.fit(series, { name: "the portfolio", previous: anchor?.fit });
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

function collapsedFit(window: CollapsedWindow, later?: Returns): Fit {
  const { horizon = 1, outcome, periodOutcome, sureOutcome = (value: number) => normal(value, 0) } = window.collapsing;
  const forecastFrom = (anchor: Anchor | undefined, periods: number, searching = false): Forecast => ({
    assets: window.returns.assets,
    horizon: periods,
    portfolio(weights) {
      const fit = window.fitOf(weights, anchor, later, searching);
      return typeof fit === "number" ? sureOutcome(fit, periods) : (outcome?.(fit, periods) ?? fit.forecast());
    },
    around: (weights) => forecastFrom(window.anchorAt(weights.slice(), window.anchor()), periods, true),
    ...(periods > 1 && { onePeriod: () => forecastFrom(anchor, 1) }),
  });
  const inSample = (weights: Vector, periods: number): Distribution[] => {
    const fit = window.fitOf(weights, window.anchor(), later);
    if (typeof fit === "number") return new Array(periods).fill(sureOutcome(fit, 1));
    const laws = Array.from({ length: periods }, (_, k) => fit.distributionAt(fit.means.length - periods + k));
    return periodOutcome ? laws.map((law) => periodOutcome(law)) : laws;
  };
  return {
    forecast: lazy(() => forecastFrom(window.anchor(), horizon)),
    advance: (newRows) => collapsedFit(window, later ? appendReturns(later, newRows) : newRows),
    ...((!outcome || periodOutcome) && { inSample }),
  };
}
