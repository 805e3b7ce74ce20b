import { matrix, row } from "@tailfolio/core-linalg";
import type { Forecast, Vector } from "@tailfolio/core-plugin";
import { blaming, portfoliosOf, statedLaw } from "@tailfolio/core-plugin/engine";
import type { Distribution } from "@tailfolio/core-stats";
import type { FittedWindow } from "../window/fitted-window.js";

type Losses = { valueAtRisk: number; expectedShortfall: number };

const BATCH = 32;

/** For each position, the change in VaR and shortfall if it alone were closed for cash: forecast anew, not to first order. */
export function changesIfSold(fitted: FittedWindow, forecast: Forecast, weights: Vector): Record<string, Losses> {
  const { alpha, estimator } = fitted;
  const { assets } = forecast;
  const interest = fitted.interest(forecast.horizon);
  const lossesOf = (law: Distribution | undefined): Losses => ({
    valueAtRisk: law ? -law.quantile(alpha) : 0,
    expectedShortfall: law ? -law.tailMean("lower", alpha) : 0,
  });
  const held = assets.flatMap((_, j) => (weights[j] === 0 ? [] : j));
  return blaming(estimator, () => {
    const now = lossesOf(statedLaw(forecast, weights));
    const changes: [string, Losses][] = [];
    for (let start = 0; start < held.length; start += BATCH) {
      const sold = held.slice(start, start + BATCH);
      const rests = matrix(sold.length, assets.length);
      sold.forEach((j, k) => {
        rests.data.set(weights, k * assets.length);
        rests.data[k * assets.length + j] = 0;
      });
      const laws = held.length > 1 ? portfoliosOf(forecast, rests) : [];
      sold.forEach((j, k) => {
        const then = lossesOf(laws[k] && statedLaw(forecast, row(rests, k), laws[k]));
        const change = (key: keyof Losses): number => then[key] - weights[j] * interest - now[key];
        changes.push([
          assets[j],
          { valueAtRisk: change("valueAtRisk"), expectedShortfall: change("expectedShortfall") },
        ]);
      });
    }
    return Object.fromEntries(changes);
  });
}
