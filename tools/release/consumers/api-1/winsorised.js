import { column, fromColumns } from "@tailfolio/core-linalg";
import { defineEstimator, scenarioForecast, z } from "@tailfolio/core-plugin";
import { sampleQuantile } from "@tailfolio/core-stats";

export const winsorised = defineEstimator({
  name: "winsorised",
  description: "History as scenarios, with each asset's extreme returns pulled in",
  options: {
    tail: z.number().min(0).max(0.25).default(0.01).describe("The share pulled in at each end"),
  },
  create: ({ tail }) => ({
    fit({ assets, values }) {
      const columns = assets.map((_, j) => {
        const series = column(values, j);
        const [low, high] = [tail, 1 - tail].map((p) => sampleQuantile(series, p));
        return series.map((value) => Math.min(Math.max(value, low), high));
      });
      return { forecast: () => scenarioForecast(assets, fromColumns(columns)) };
    },
  }),
});
