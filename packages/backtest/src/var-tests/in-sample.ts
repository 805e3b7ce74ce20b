import { type Vector, multiplyVector, rowRange } from "@tailfolio/core-linalg";
import { type Context, type Estimator, type Fit, InputError, type Returns } from "@tailfolio/core-plugin";
import { blaming, summariseRisk } from "@tailfolio/core-plugin/engine";
import type { Distribution } from "@tailfolio/core-stats";
import { RollingFit } from "../blocks/rolling-fit.js";
import type { Coverage } from "../result/index.js";
import { Universe } from "../universe.js";
import { testCoverage } from "./coverage.js";

export interface InSampleTest {
  readonly estimator: Estimator;
  /** The estimator's fit to `returns`. */
  readonly fit: Fit;
  readonly returns: Returns;
  readonly weights: Vector;
  readonly alpha: number;
  /** How many of the last periods to test on. */
  readonly periods: number;
  readonly context: Context;
}

/** Tests the one-step VaR of fixed weights on the end of the very window that the parameters came from. */
export function inSampleCoverage(test: InSampleTest): Coverage {
  const { estimator, fit, returns, weights, alpha, periods, context } = test;
  const { rows } = returns.values;
  if (!Number.isInteger(periods) || periods < 1 || periods > rows) {
    throw new InputError(
      `Cannot test the last ${periods} periods of ${rows} returns. Give a whole number from 1 to ${rows}.`,
    );
  }
  const forecasts = blaming(estimator, () =>
    (fit.inSample?.(weights, periods) ?? walkForward(test)).map((outcome) => summariseRisk(outcome, alpha)),
  );
  const series = {
    valueAtRisk: forecasts.map((forecast) => forecast.valueAtRisk),
    expectedShortfall: forecasts.map((forecast) => forecast.expectedShortfall),
    volatility: forecasts.map((forecast) => forecast.volatility),
    realised: multiplyVector(rowRange(returns.values, rows - periods, rows), weights),
  };
  return testCoverage(series, alpha, context.seed);
}

function walkForward({ estimator, returns, weights, periods, context }: InSampleTest): Distribution[] {
  const window = returns.values.rows - periods;
  context.note(
    `This estimator has no in-sample forecasts, so the test is out of sample: it was fitted on the ${window} returns before the last ${periods}.`,
    { code: "track-record", level: "info" },
  );
  const rolling = new RollingFit(estimator, returns, new Universe(returns), {
    window,
    expanding: false,
    from: window,
    to: window + periods,
  });
  let state = rolling.atRebalance(window, undefined, true, context);
  return Array.from({ length: periods }, (_, k) => {
    if (k > 0) state = rolling.next(state, context);
    const forecast = state.forecast.horizon === 1 ? state.forecast : state.forecast.onePeriod?.();
    if (!forecast)
      throw new InputError(
        `The forecast is for ${state.forecast.horizon} periods, and only one-period VaR can be tested.`,
      );
    if (state.columns.length < weights.length)
      throw new InputError("An asset is constant before the periods tested. Test fewer periods.");
    return forecast.portfolio(weights);
  });
}
