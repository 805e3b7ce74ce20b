// The engine: what runs plugins. It fits, derives the views and horizons that a forecast lacks, and allocates.
export * from "./allocation/index.js";
export * from "./choosing.js";
export * from "./definitions/arguments.js";
export * from "./definitions/blame.js";
export { describeOptions } from "./definitions/options.js";
export { isInstance } from "./definitions/definition.js";
export { pluginsOf } from "./definitions/plugin.js";
export * from "./definitions/quoting.js";
export { estimatorFinder, resolveModel, specIn } from "./definitions/registry.js";
export { ROLES, pluralLabel } from "./definitions/roles.js";
export { parseOptionValue, readOptionValue, toSpec } from "./definitions/spec.js";
export { doubtUnit, modelFindings, optionNotes, unitFindings, unitNotes } from "./definitions/units.js";
export { errorOfKind } from "./errors.js";
export { checkWindowSize, fitEstimator } from "./fitting.js";
export * from "./following.js";
export * from "./horizon/forecast-at.js";
export { informFit, informedContext, informedFit, samplingOf } from "./informed-fit.js";
export * from "./relevance.js";
export * from "./results/signal-record.js";
export type { Signal } from "./signal.js";
export * from "./summaries/risk-summary.js";
export * from "./summaries/series-summary.js";
export * from "./views/index.js";
export * from "./warn.js";
export * from "./allocation/compliance.js";
export * from "./results/desk-result.js";
export * from "./results/fit-result.js";
export * from "./results/optimize-result.js";
export {
  type Frozen,
  type PortfolioResult,
  type ResultOf,
  type WindowResult,
  figure,
  findingsSchema,
  testResult,
} from "./results/parts.js";
export * from "./results/risk-result.js";
