import {
  type Estimator,
  type Fit,
  type FitContext,
  type Forecast,
  type Returns,
  type Vector,
  isTailfolioError,
  lazy,
  selectAssets,
} from "@tailfolio/core-plugin";
import { blaming, checkWindowSize, fitEstimator, forecastAt, relevanceOf } from "@tailfolio/core-plugin/engine";
import { type Frame, type Universe, type WindowRule, windowStart, withEntrantsFilledIn } from "../universe.js";
import { gather } from "./decide.js";
import { RevealedReturns } from "./revealed.js";

/** A backtest simulates in every period, so it takes fewer paths than one forecast would: enough for 40 in the tail. */
const pathsFor = (alpha: number): number => Math.min(10_000, 1000 * Math.ceil(0.04 / alpha + 1));

/** An estimator's state once it has seen the rows before `end`. Its frame is that of the window which ends there. */
export interface State extends Frame {
  readonly end: number;
  readonly fit: Fit;
  readonly forecast: Forecast;
}

export interface Course extends WindowRule {
  /** The ends of the first window and of the last. */
  readonly from: number;
  readonly to: number;
  readonly horizon?: number;
  readonly paths?: number;
  /** The tail probability that a simulated horizon must serve. */
  readonly alpha?: number;
  /** Where the fits are for one given portfolio: its weights over all the assets, as known before this row. */
  readonly held?: (end: number) => Vector;
}

/** Moves one estimator through the data, always forward. */
export class RollingFit {
  readonly #seen: RevealedReturns;
  /** The row of the last rebalance. Its members stay until the next, as they are still held. */
  #decided = 0;

  constructor(
    private readonly estimator: Estimator,
    returns: Returns,
    private readonly universe: Universe,
    private readonly course: Course,
  ) {
    this.#seen = new RevealedReturns(returns, windowStart(course, course.from), course.to);
  }

  window({ start, end, columns }: Frame & { readonly end: number }): Returns {
    const rows = selectAssets(this.#seen.rows(start, end), columns);
    return this.universe.hasGap(columns, start, end) ? withEntrantsFilledIn(rows) : rows;
  }

  /** The state for a rebalance. Parameters are kept unless `refit` is set or the usable assets have changed. */
  atRebalance(end: number, previous: State | undefined, refit: boolean, context: FitContext): State {
    this.#decided = end;
    return this.#fitted(end, previous, refit, context);
  }

  #fitted(end: number, previous: State | undefined, refit: boolean, context: FitContext): State {
    const frame = this.#frame(end, context);
    const { columns } = frame;
    const same =
      previous?.columns.length === columns.length && previous.columns.every((column, k) => column === columns[k]);
    const advanced = same && !refit ? this.#advance(previous, end, context) : undefined;
    if (advanced) return advanced;
    const relevance = this.course.held && relevanceOf(gather(this.course.held(end), columns));
    const warm = { ...context, relevance, previous: same ? previous.fit : undefined };
    return this.#state(frame, end, fitEstimator(this.estimator, this.window({ ...frame, end }), warm), context);
  }

  /** The state one period on, between rebalances. */
  next(previous: State, context: FitContext): State {
    const end = previous.end + 1;
    return this.#advance(previous, end, context) ?? this.#fitted(end, previous, true, context);
  }

  #frame(end: number, { note }: FitContext): Frame {
    const start = windowStart(this.course, end);
    const frame = this.universe.frame(start, end, this.#decided);
    if (frame.start === start) return frame;
    try {
      checkWindowSize(this.estimator, end - frame.start, frame.columns.length);
      return frame;
    } catch (error) {
      if (!isTailfolioError(error)) throw error;
      note("An asset that misses the window's first rows was left out, since the estimator needs the whole window.", {
        code: "left-out",
      });
      return { start, columns: this.universe.columns(start, end, this.#decided) };
    }
  }

  #advance({ fit, columns, start, end: from }: State, end: number, context: FitContext): State | undefined {
    const { advance } = fit;
    if (!advance || this.universe.hasGap(columns, from, end)) return undefined;
    const rows = this.window({ start: from, end, columns });
    const frame = { start: Math.max(start, windowStart(this.course, end)), columns };
    return this.#state(
      frame,
      end,
      blaming(this.estimator, () => advance.call(fit, rows)),
      context,
    );
  }

  #state({ start, columns }: Frame, end: number, fit: Fit, context: FitContext): State {
    const { estimator } = this;
    const { horizon, paths, alpha = 0.05 } = this.course;
    if (horizon === undefined) return { start, end, columns, fit, forecast: blaming(estimator, () => fit.forecast()) };
    const window = this.window({ start, end, columns });
    const forecast = lazy(() =>
      forecastAt({ estimator, fit, window, horizon, paths, usualPaths: pathsFor(alpha), context }),
    );
    return {
      ...{ start, end, columns, fit },
      get forecast() {
        return forecast();
      },
    };
  }
}

/** Whether a forecast over `horizon` must be simulated by calling `advance` in every period of every path. */
export const isStepwise = (fit: Fit, horizon: number): boolean =>
  horizon > 1 && !fit.paths && fit.advance !== undefined && fit.forecast({ horizon }).horizon !== horizon;
