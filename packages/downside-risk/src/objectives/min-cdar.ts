import { defineObjective, minReturnOption } from "@tailfolio/core-plugin";
import { cdar } from "../risk-measures/drawdowns.js";
import { leastRisk } from "./min-risk.js";
import { tailOption } from "./options.js";

export const minCdar = defineObjective({
  name: "min-cdar",
  description: "The least conditional drawdown: the mean of the worst drawdowns of the summed returns",
  options: { alpha: tailOption("The share of the worst drawdowns"), minReturn: minReturnOption },
  create: ({ alpha, minReturn }) => leastRisk(cdar({ alpha }), minReturn),
});
