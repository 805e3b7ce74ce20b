import { type Vector, filled, multiplyVector, row } from "@tailfolio/core-linalg";
import type { ScenarioLosses, Scenarios } from "@tailfolio/core-plugin";
import { drawdowns } from "../drawdowns.js";

function probabilitiesOf({ returns, probabilities }: Scenarios): Vector {
  return probabilities ?? filled(returns.rows, 1 / returns.rows);
}

/** By how much the portfolio misses `target` in each scenario; negative where it does better. */
export function lossesBelow(scenarios: Scenarios, target: number): ScenarioLosses {
  const { returns } = scenarios;
  const missed = (values: Vector): Vector => {
    for (let k = 0; k < values.length; k++) values[k] = target - values[k];
    return values;
  };
  return {
    probabilities: probabilitiesOf(scenarios),
    at: (weights) => missed(multiplyVector(returns, weights)),
    slopes: (_, chosen) => chosen.map((t) => missed(row(returns, t).slice())),
  };
}

/** The drawdown after each period: the loss since the last peak, which is linear in the weights until the peak moves. */
export function drawdownLosses(scenarios: Scenarios): ScenarioLosses {
  const { rows, columns: n, data } = scenarios.returns;
  const at = (weights: Vector): Vector => drawdowns(multiplyVector(scenarios.returns, weights));
  let totals: Vector | undefined;
  return {
    probabilities: probabilitiesOf(scenarios),
    at,
    slopes(weights, chosen) {
      const summed = (totals ??= runningTotals(data, n));
      const depths = at(weights);
      const peaks = new Int32Array(rows);
      for (let t = 0, peak = 0; t < rows; t++) peaks[t] = peak = depths[t] > 0 ? peak : t + 1;
      return chosen.map((t) => new Float64Array(n).map((_, i) => summed[peaks[t] * n + i] - summed[(t + 1) * n + i]));
    },
  };
}

/** Row t is the sum of the first t rows. */
function runningTotals(data: Vector, columns: number): Vector {
  const totals = new Float64Array(data.length + columns);
  for (let k = 0; k < data.length; k++) totals[k + columns] = totals[k] + data[k];
  return totals;
}
