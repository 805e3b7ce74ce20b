import {
  type Context,
  type Estimator,
  type Fit,
  type Forecast,
  type Returns,
  blaming,
  fitEstimator,
  selectAssets,
  sliceReturns,
} from "@tailfolio/core-plugin";
import { type Universe, type WindowRule, windowStart } from "../universe.js";

/** An estimator's state once it has seen the rows before `end`. */
export interface State {
  readonly end: number;
  /** The assets that it covers. */
  readonly columns: readonly number[];
  readonly fit: Fit;
  readonly forecast: Forecast;
}

/** Moves one estimator through the data. */
export class RollingFit {
  constructor(
    private readonly estimator: Estimator,
    private readonly returns: Returns,
    private readonly universe: Universe,
    private readonly rule: WindowRule,
  ) {}

  window(end: number, columns: readonly number[]): Returns {
    return selectAssets(sliceReturns(this.returns, windowStart(this.rule, end), end), columns);
  }

  /** The state for a rebalance. Parameters are kept unless `refit` is set or the usable assets have changed. */
  atRebalance(end: number, previous: State | undefined, refit: boolean, context: Context): State {
    const columns = this.universe.columns(windowStart(this.rule, end), end);
    const same =
      previous?.columns.length === columns.length && previous.columns.every((column, k) => column === columns[k]);
    const advanced = same && !refit ? this.#advance(previous, end) : undefined;
    return (
      advanced ??
      this.#state(
        end,
        columns,
        fitEstimator(this.estimator, this.window(end, columns), {
          ...context,
          previous: same ? previous.fit : undefined,
        }),
      )
    );
  }

  /** The state one period on, between rebalances. */
  next(previous: State, context: Context): State {
    return this.#advance(previous, previous.end + 1) ?? this.atRebalance(previous.end + 1, previous, true, context);
  }

  #advance({ fit, columns, end: from }: State, end: number): State | undefined {
    const { advance } = fit;
    if (!advance) return undefined;
    const rows = selectAssets(sliceReturns(this.returns, from, end), columns);
    if (rows.values.data.some(Number.isNaN)) return undefined;
    return this.#state(
      end,
      columns,
      blaming(this.estimator, () => advance.call(fit, rows)),
    );
  }

  #state(end: number, columns: readonly number[], fit: Fit): State {
    return { end, columns, fit, forecast: blaming(this.estimator, () => fit.forecast()) };
  }
}
