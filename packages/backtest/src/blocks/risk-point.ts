import { type Vector, rowRange } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";
import { refuseExplosion } from "@tailfolio/core-plugin/engine";
import { type Correction, correctedLaw, statedLaw } from "@tailfolio/core-plugin/engine";
import { finiteOrNull } from "../accounting/metrics.js";
import type { Market } from "../study/market.js";
import { gather } from "./decide.js";
import type { RiskPoint } from "./job.js";
import type { State } from "./rolling-fit.js";

/**
 * The forecast for the rows that follow `state`, of weights over the state's assets and cash, beside what happened.
 * Without a horizon that is one row, whatever the model's own horizon.
 * @param correction For weights that an optimiser chose. Its shift is over all the assets.
 */
export function riskPoint(
  market: Market,
  state: State,
  weights: Vector,
  cash: number,
  { alpha, horizon }: { readonly alpha: number; readonly horizon?: number },
  correction?: Correction,
): RiskPoint {
  const periods = horizon ?? 1;
  if (state.end + periods > market.riskFree.length || weights.every((weight) => weight === 0)) return null;
  const rate = market.riskFree[state.end];
  const interest = cash * (periods === 1 ? rate : (1 + rate) ** periods - 1);
  const realised =
    periods === 1 ? nextReturn(market, state, weights, interest) : heldReturn(market, state, weights, cash, periods);
  if (Number.isNaN(realised)) return null;
  const forecast = state.forecast.horizon === periods ? state.forecast : state.forecast.onePeriod?.();
  if (!forecast) throw new InputError(`The forecast is for ${state.forecast.horizon} periods, not one.`);
  const own = forecast.portfolio(weights);
  const among = correction && { ...correction, shift: gather(correction.shift, state.columns) };
  const outcome = statedLaw(forecast, weights, among ? correctedLaw(own, weights, among, periods) : own);
  const valueAtRisk = -outcome.quantile(alpha) - interest;
  const shortfall = -outcome.tailMean("lower", alpha) - interest;
  if (!Number.isFinite(valueAtRisk + shortfall)) throw new RangeError("its VaR or shortfall is not a finite number.");
  // The stated VaR of a long portfolio never passes its worth, so the other figures show an explosion.
  const figures = [valueAtRisk, outcome.mean, Math.sqrt(outcome.variance)];
  refuseExplosion(figures, weights, periods, () => rowRange(market.returns.values, state.start, state.end));
  return [valueAtRisk, shortfall, finiteOrNull(Math.sqrt(outcome.variance)), realised];
}

/** In the kind of returns that the models see. A total loss has no log return, so it counts as -1 there too. */
function nextReturn(
  { returns: { values } }: Market,
  { columns, end }: State,
  weights: Vector,
  interest: number,
): number {
  let total = interest;
  for (let k = 0; k < columns.length; k++) {
    const value = values.data[end * values.columns + columns[k]];
    if (weights[k] !== 0) total += weights[k] * (value === -Infinity ? -1 : value);
  }
  return total;
}

/** The simple return of buying and holding. An asset whose returns stop keeps its last price, as in the ledger. */
function heldReturn(
  { returns, riskFree }: Market,
  { columns, end }: State,
  weights: Vector,
  cash: number,
  periods: number,
): number {
  const { values, kind } = returns;
  let total = cash * (riskFree.subarray(end, end + periods).reduce((growth, rate) => growth * (1 + rate), 1) - 1);
  for (let k = 0; k < columns.length; k++) {
    let growth = 1;
    for (let t = end; t < end + periods && weights[k] !== 0; t++) {
      const value = values.data[t * values.columns + columns[k]];
      if (Number.isNaN(value)) break;
      growth *= kind === "log" ? Math.exp(value) : 1 + value;
    }
    total += weights[k] * (growth - 1);
  }
  return total;
}
