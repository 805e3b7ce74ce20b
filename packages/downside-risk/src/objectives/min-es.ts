import { defineObjective, minReturnOption } from "@tailfolio/core-plugin";
import { es } from "../risk-measures/tails.js";
import { leastRisk } from "./min-risk.js";
import { tailOption } from "./options.js";

export const minEs = defineObjective({
  name: "min-es",
  description: "The least expected shortfall (CVaR)",
  options: { alpha: tailOption(), minReturn: minReturnOption },
  create: ({ alpha, minReturn }) => leastRisk(es({ alpha }), minReturn),
});
