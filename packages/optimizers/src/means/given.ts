import { byName, defineMeanModel, periodicRate, z } from "@tailfolio/core-plugin";
import { forEveryAsset } from "./by-asset.js";

export const givenMean = defineMeanModel({
  name: "given",
  description: "Your own expected returns",
  options: {
    returns: byName(z.number().gt(-1)).optional().meta({
      unit: "yearly-return",
      description: "Each asset's expected return, compounded over a year, as in returns.AAPL=0.08",
    }),
  },
  create: ({ returns: yearly = {} }) => ({
    estimate: ({ assets, periodsPerYear }, { horizon }) =>
      forEveryAsset(yearly, assets, "given returns").map((rate) => periodicRate(rate, periodsPerYear, horizon)),
  }),
});

export const zeroMean = defineMeanModel({
  name: "zero",
  description: "No asset is expected to gain or lose, as supervisors ask of a short-term VaR",
  create: () => ({ estimate: ({ assets }) => new Float64Array(assets.length) }),
});
