import { VOLATILITY, defineRiskMeasure } from "@tailfolio/core-plugin";

export const volatility = defineRiskMeasure({
  name: "volatility",
  description: "The standard deviation",
  create: () => ({ ...VOLATILITY }),
});
