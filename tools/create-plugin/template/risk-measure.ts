import { defineRiskMeasure, z } from "@tailfolio/core-plugin";

/** A measure is a return over the forecast's horizon, with losses positive. `of` alone serves every use of it. */
export default defineRiskMeasure({
  name: "blended-shortfall",
  description: "The mean of the expected shortfalls in a near and a far tail",
  options: {
    near: z.number().positive().max(0.5).default(0.1).describe("The probability of the near tail"),
    far: z.number().positive().max(0.5).default(0.01).describe("The probability of the far tail"),
  },
  create: ({ near, far }) => ({
    of: (portfolio) => -(portfolio.tailMean("lower", near) + portfolio.tailMean("lower", far)) / 2,
  }),
});
