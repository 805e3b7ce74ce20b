import { type Definition, type RiskMeasure, VOLATILITY, definitionOption } from "@tailfolio/core-plugin";
import { gini, mad } from "./deviations.js";
import { averageDrawdown, cdar, maxDrawdown, ulcer } from "./drawdowns.js";
import { evar } from "./entropic.js";
import { lpm, semideviationMeasure } from "./partial-moments.js";
import { es, worstLoss } from "./tails.js";

export const MEASURES: readonly Definition<RiskMeasure>[] = [
  es,
  evar,
  worstLoss,
  lpm,
  semideviationMeasure,
  mad,
  gini,
  cdar,
  maxDrawdown,
  averageDrawdown,
  ulcer,
];

/** The optimizers plugin defines it. This lets the name work without a registry. */
const volatility = (): RiskMeasure => VOLATILITY;

export const measureOption = definitionOption(
  "riskMeasures",
  "The risk measure, such as es or measure=es,measure.alpha=0.01",
  [...MEASURES, volatility],
);
