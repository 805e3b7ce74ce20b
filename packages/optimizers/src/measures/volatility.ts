import { defineRiskMeasure } from "@tailfolio/core-plugin";
import { VOLATILITY } from "@tailfolio/core-plugin/engine";

export const volatility = defineRiskMeasure({
  name: "volatility",
  description: "The standard deviation",
  create: () => ({ ...VOLATILITY }),
});
