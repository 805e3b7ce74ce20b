import { definePolicy, meansOf } from "@tailfolio/core-plugin";

export default definePolicy({
  name: "sit-out",
  description: "Cash while no asset is expected to gain, and otherwise the objective's weights",
  create: () => ({
    needsObjective: true,
    decide: ({ forecast, optimise }) =>
      meansOf(forecast).some((mean) => mean > 0) ? optimise() : new Float64Array(forecast.assets.length),
  }),
});
