export { type BacktestOptions, backtest } from "./backtest.js";
export type { RecordData } from "./request/desk.js";
export { type TestVarOptions, type TestVarResult, testVar } from "./desk/test-var.js";
export { type FitOptions, fit } from "./fit.js";
export { type OptimizeOptions, type PolicyOptions, optimize } from "./optimize/optimize.js";
export type { RiskResult } from "./risk/assess.js";
export type { Detail } from "./risk/details.js";
export { type PortfolioOptions, type RiskModelOptions, type RiskOptions, risk, riskModel } from "./risk/risk.js";
export type { Holdings } from "./book/book.js";
export { CRISES } from "./stress/crises.js";
export type { ByAsset, Data, Stress } from "./options.js";
export type { SavedFit } from "./window/saved-fit.js";

// What the calls take, give and throw, so that a project needs no other import for them.
export { InfeasibleError, InputError, NotConvergedError, PluginError, isTailfolioError } from "@tailfolio/core-plugin";
export type { Progress, StudyResult } from "@tailfolio/backtest";
export type { Finding, Limits, Plugin, Returns } from "@tailfolio/core-plugin";
export type { FitResult, OptimizeResult } from "@tailfolio/core-plugin/engine";
export {
  blackLitterman,
  equalWeight,
  exponentialMean,
  givenMean,
  herc,
  hrp,
  inverseVolatility,
  jamesStein,
  maxDiversification,
  maxGrowth,
  maxReturn,
  maxSharpe,
  meanVariance,
  minTrackingError,
  minVariance,
  nco,
  riskParity,
  sampleMean,
  worstCase,
  zeroMean,
} from "@tailfolio/optimizers";
export type { DatedInput } from "./request/signals.js";
