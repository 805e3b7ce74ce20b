import { sum } from "@tailfolio/core-linalg";
import {
  type Distribution,
  type Estimator,
  type Fit,
  type FitContext,
  type Forecast,
  InputError,
  type Returns,
  type Vector,
  isTailfolioError,
  selectAssets,
  sliceReturns,
} from "@tailfolio/core-plugin";
import { checkAlpha } from "@tailfolio/core-plugin/engine";
import { deriveSeed } from "@tailfolio/core-stats";
import { heldAmong } from "../blocks/decide.js";
import type { RiskPoint } from "../blocks/job.js";
import { riskPoint } from "../blocks/risk-point.js";
import { RollingFit, type State, isStepwise } from "../blocks/rolling-fit.js";
import type { RiskRecord } from "../result/index.js";
import { createMarket } from "../study/market.js";
import { Universe } from "../universe.js";
import { recordOf } from "./coverage.js";

const [USUAL_PERIODS, FEWEST_PERIODS, USUAL_FITS] = [500, 20, 8];

export interface RiskRecordRequest {
  readonly estimator: Estimator;
  /** One for each asset of the returns, restored every period. What they leave of 1 is cash. */
  readonly weights: ArrayLike<number>;
  /** The tail probability. Default 0.05. */
  readonly alpha?: number;
  /** The rows that each fit sees. Default: all those before the first period tested. */
  readonly window?: number;
  /** How many of the last periods to test. Default 500, or what the window or half of the rows leaves. */
  readonly periods?: number;
  /** Estimate again after so many periods. Default: an eighth of those tested. */
  readonly refit?: number;
  readonly horizon?: number;
  readonly seed?: number;
  /** An annual rate, or the simple return of each row. */
  readonly riskFree?: number | ArrayLike<number>;
  readonly find?: FitContext["find"];
  /**
   * For holdings that are not linear in the assets: the law of their return in the next period, and what it came to
   * under the assets' returns `next`. `weights` then only says which assets matter.
   */
  outcomeOf?(
    standing: { fit: Fit; forecast: Forecast; window: Returns; context: FitContext },
    next: Vector,
  ): { law: Distribution; realised: number };
}

export interface DatedRiskRecord extends RiskRecord {
  /** The first period that each forecast covers. */
  readonly dates: readonly string[];
  readonly window: number;
}

/**
 * How an estimator's VaR held for one portfolio, out of sample. A period whose fit fails has no forecast.
 * @returns `undefined` if the history leaves under 20 periods to test, or the estimator can forecast none of them.
 * @example
 * ```ts
 * import { riskRecord } from "@tailfolio/backtest";
 * import { simulatedMarket } from "@tailfolio/data";
 * import { ewma } from "@tailfolio/volatility";
 *
 * const record = riskRecord(simulatedMarket({ assets: 2, periods: 750 }), { estimator: ewma(), weights: [0.6, 0.4] });
 * console.log(record?.coverage?.failureRate);
 * ```
 */
export function riskRecord(returns: Returns, request: RiskRecordRequest): DatedRiskRecord | undefined {
  const { estimator, alpha = 0.05, horizon, seed = 1, find } = request;
  const { assets, dates } = returns;
  checkAlpha(alpha);
  if (request.weights.length !== assets.length)
    throw new InputError(`Give one weight for each of the ${assets.length} assets.`);
  const market = createMarket(returns, request.riskFree);
  const available = dates.length - (request.window ?? Math.ceil(dates.length / 2));
  const periods = Math.min(request.periods ?? USUAL_PERIODS, available);
  if (periods < FEWEST_PERIODS) return undefined;
  const from = dates.length - periods;
  const { window = from, refit = Math.ceil(periods / USUAL_FITS) } = request;
  const weights = Float64Array.from(request.weights);
  const course = { held: () => weights, window, expanding: false, from, to: dates.length, horizon, alpha };
  const rolling = new RollingFit(estimator, returns, new Universe(returns), course);
  let state: State | undefined;
  const points = Array.from({ length: periods }, (_, k): RiskPoint => {
    const context = { seed: deriveSeed(seed, dates[from + k - 1]), note: () => undefined, universe: assets, find };
    const earlier = state;
    try {
      state = undefined;
      state =
        k % refit === 0
          ? rolling.atRebalance(from + k, earlier, true, context)
          : earlier && rolling.next(earlier, context);
      const isDue = state && (k % (horizon ?? 1) === 0 || !isStepwise(state.fit, horizon ?? 1));
      const held = state && isDue && heldAmong(weights, state.columns);
      if (state && held && request.outcomeOf) {
        const [seen, next] = [
          sliceReturns(returns, state.start, state.end),
          sliceReturns(returns, state.end, state.end + 1),
        ].map((rows) => selectAssets(rows, (state as State).columns));
        const { law, realised } = request.outcomeOf(
          { fit: state.fit, forecast: state.forecast, window: seen, context },
          next.values.data,
        );
        return [-law.quantile(alpha), -law.tailMean("lower", alpha), Math.sqrt(law.variance), realised];
      }
      return state && held ? riskPoint(market, state, held, 1 - sum(weights), course) : null;
    } catch (error) {
      if (isTailfolioError(error) || error instanceof RangeError) return null;
      throw error;
    }
  });
  return points.some(Boolean)
    ? { dates: dates.slice(from), window, ...recordOf(points, { alpha, seed, horizon }) }
    : undefined;
}
