import type { Vector } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";
import { finiteOrNull } from "../accounting/metrics.js";
import type { Market } from "../study/market.js";
import type { RiskPoint } from "./job.js";
import type { State } from "./rolling-fit.js";

/** The forecast for the row that follows `state`, of weights over the state's assets and cash, beside what happened. */
export function riskPoint(market: Market, state: State, weights: Vector, cash: number, alpha: number): RiskPoint {
  const { values } = market.returns;
  const interest = cash * market.riskFree[state.end];
  let realised = interest;
  state.columns.forEach((column, k) => {
    if (weights[k] !== 0) realised += weights[k] * values.data[state.end * values.columns + column];
  });
  if (Number.isNaN(realised) || weights.every((weight) => weight === 0)) return null;
  const forecast = state.forecast.horizon === 1 ? state.forecast : state.forecast.onePeriod?.();
  if (!forecast) throw new InputError(`The forecast is for ${state.forecast.horizon} periods, not one.`);
  const outcome = forecast.portfolio(weights);
  const valueAtRisk = -outcome.quantile(alpha) - interest;
  const shortfall = -outcome.tailMean("lower", alpha) - interest;
  if (!Number.isFinite(valueAtRisk + shortfall)) throw new RangeError("its VaR or shortfall is not a finite number.");
  return [valueAtRisk, shortfall, finiteOrNull(Math.sqrt(outcome.variance)), realised];
}
