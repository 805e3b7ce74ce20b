import { defineObjective, minimising, z } from "@tailfolio/core-plugin";

export default defineObjective({
  name: "min-var",
  description: "The least value at risk",
  options: {
    alpha: z.number().gt(0).lt(1).default(0.05).describe("The tail probability"),
  },
  create: ({ alpha }) => minimising((portfolio) => -portfolio.quantile(alpha)),
});
