import { defineObjective, minReturnOption } from "@tailfolio/core-plugin";
import { es } from "../risk-measures/tails.js";
import { bestRatio } from "./max-ratio.js";
import { minEs } from "./min-es.js";
import { tailOption } from "./options.js";

/** Martin, Rachev and Siboulet's (2003) stable tail-adjusted return ratio. */
export const maxStarr = defineObjective({
  name: "max-starr",
  description: "The highest ratio of expected return to expected shortfall, both in excess of the risk-free rate",
  options: { alpha: tailOption(), minReturn: minReturnOption },
  create({ alpha, minReturn }) {
    const measure = es({ alpha });
    return { ...bestRatio(measure, minReturn), measure, frontier: minEs({ alpha }) };
  },
});
