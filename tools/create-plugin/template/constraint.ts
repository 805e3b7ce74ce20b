import { defineConstraint, z } from "@tailfolio/core-plugin";

/** A constraint gives rows for the assets of one forecast, in their order. */
export default defineConstraint({
  name: "calm-share",
  description: "A floor on the weight of the assets that are calmer than average",
  options: { min: z.number().default(0.5).describe("Their least weight together") },
  create: ({ min }) => ({
    rows(forecast) {
      const { assets } = forecast;
      const variances = assets.map(
        (asset) => forecast.portfolio(Float64Array.from(assets, (other) => Number(other === asset))).variance,
      );
      const average = variances.reduce((total, variance) => total + variance) / assets.length;
      const coefficients = Float64Array.from(variances, (variance) => Number(variance <= average));
      return [{ name: `the floor of ${min} on calm assets`, coefficients, lower: min, upper: Infinity }];
    },
  }),
});
