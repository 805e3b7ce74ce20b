import { defineCostModel, periodicRate, z } from "@tailfolio/core-plugin";

/** Amounts and costs are fractions of wealth. */
export default defineCostModel({
  name: "stamp-duty",
  description: "A tax on purchases, and a custody fee",
  options: {
    tax: z.number().min(0).default(0.005).describe("As a fraction of the amount bought"),
    custody: z.number().min(0).default(0.001).describe("A compounding annual rate on the value held"),
  },
  create: ({ tax, custody }) => ({
    trade: (change) => tax * Math.max(change, 0),
    hold: (weight, _asset, { periodsPerYear }) => Math.abs(weight) * periodicRate(custody, periodsPerYear),
  }),
});
