import { type Vector, diagonal, sum, unitVector } from "@tailfolio/core-linalg";
import { defineObjective, marginalsOf, portfolioRisk, variancesOf } from "@tailfolio/core-plugin";
import { measureOption, ownRisks } from "./hierarchy.js";
import { measuredBy } from "./least-measure.js";
import { eligibleAssets, nearestTo, spread } from "./rule.js";

export const inverseVolatility = defineObjective({
  name: "inverse-volatility",
  description: "Weights in inverse proportion to each asset's own risk, or the nearest portfolio that meets the limits",
  options: { measure: measureOption("The risk of an asset. Default: its volatility") },
  create: ({ measure }) => ({
    ...measuredBy(measure),
    pose(forecast, constraints, context) {
      const [assets, n] = [eligibleAssets(constraints), forecast.assets.length];
      const variances = (): ArrayLike<number> => {
        if (forecast.riskMatrix) return diagonal(forecast.riskMatrix());
        return forecast.moments ? variancesOf(forecast) : marginalsOf(forecast).map(({ variance }) => variance);
      };
      const rule = (): Vector => {
        const [risk, known] = measure ? [portfolioRisk(measure, forecast, context), []] : [undefined, variances()];
        const riskOf = (k: number): number => risk?.at(unitVector(n, assets[k])) ?? Math.sqrt(known[assets[k]]);
        const inverses = ownRisks(assets, riskOf, measure, forecast).map((value) => 1 / value);
        const total = sum(inverses);
        return spread(
          inverses.map((inverse) => inverse / total),
          assets,
          n,
        );
      };
      return nearestTo(rule, forecast, constraints);
    },
  }),
});
