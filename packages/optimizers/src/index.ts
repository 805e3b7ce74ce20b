import { type Plugin, definePlugin } from "@tailfolio/core-plugin";
import { version } from "../package.json";
import { blackLitterman } from "./means/black-litterman.js";
import { givenMean, zeroMean } from "./means/given.js";
import { exponentialMean, jamesStein, sampleMean } from "./means/historical.js";
import { activeWeight, beta, effectiveHoldings, riskCap, trackingError } from "./constraints/mandates.js";
import { volatility } from "./measures/volatility.js";
import { equalWeight } from "./objectives/equal-weight.js";
import { herc } from "./objectives/herc.js";
import { hrp } from "./objectives/hrp.js";
import { inverseVolatility } from "./objectives/inverse-volatility.js";
import { maxDiversification } from "./objectives/max-diversification.js";
import { maxGrowth } from "./objectives/max-growth.js";
import { maxReturn } from "./objectives/max-return.js";
import { maxSharpe } from "./objectives/max-sharpe.js";
import { meanVariance } from "./objectives/mean-variance.js";
import { minTrackingError } from "./objectives/min-tracking-error.js";
import { minVariance } from "./objectives/min-variance.js";
import { nco } from "./objectives/nco.js";
import { riskParity } from "./objectives/risk-parity.js";
import { worstCase } from "./objectives/worst-case.js";
import { plan } from "./policies/plan.js";
import { topBottom } from "./policies/top-bottom.js";
import { cashRule } from "./sampling/cash-rule.js";
import { sampling } from "./sampling/sampling.js";
import { convex } from "./solvers/convex.js";
import { SOLVERS, solvers } from "./solvers/defaults.js";
import { linear } from "./solvers/linear.js";
import { quadratic } from "./solvers/quadratic.js";
import { simplexSearch } from "./solvers/simplex-search.js";
import { smooth } from "./solvers/smooth.js";

export * from "./portfolio/contributions.js";
export * from "./portfolio/frontier.js";
export * from "./portfolio/measure-contributions.js";
export * from "./portfolio/trades.js";
export { activeWeight, beta, effectiveHoldings, riskCap, trackingError, volatility };
export { herc, inverseVolatility, maxGrowth, maxReturn, minTrackingError, nco, worstCase };
export { blackLitterman, exponentialMean, givenMean, jamesStein, sampleMean, zeroMean };
export { equalWeight, hrp, maxDiversification, maxSharpe, meanVariance, minVariance, riskParity };
export { plan, topBottom };
export { cashRule, convex, linear, quadratic, sampling, simplexSearch, smooth, solvers };

const plugin: Plugin = definePlugin({
  name: "optimizers",
  apiVersion: 1,
  version,
  module: import.meta.url,
  objectives: [
    equalWeight,
    minVariance,
    maxSharpe,
    riskParity,
    maxDiversification,
    meanVariance,
    hrp,
    maxReturn,
    minTrackingError,
    inverseVolatility,
    herc,
    nco,
    maxGrowth,
    worstCase,
  ],
  meanModels: [sampleMean, exponentialMean, jamesStein, blackLitterman, givenMean, zeroMean],
  riskMeasures: [volatility],
  constraints: [riskCap, trackingError, beta, activeWeight, effectiveHoldings],
  solvers: [...SOLVERS, cashRule],
  policies: [plan, topBottom],
});

export default plugin;
