import { defineMetric } from "@tailfolio/core-plugin";

export default defineMetric({
  name: "hit-rate",
  description: "The share of periods that beat cash",
  create: () => ({
    measure: ({ returns, riskFree }): number =>
      returns.filter((value, t) => value > riskFree[t]).length / returns.length,
  }),
});
