// The conformance kit. It judges a model by its behaviour alone, and needs no test runner.
export type { Check, Finding, Setting } from "./testing/check.js";
export { runChecks } from "./testing/check.js";
export { estimatorChecks } from "./testing/estimator-checks.js";
export { objectiveChecks } from "./testing/objective-checks.js";
export { type KitOptions, assertConforms, pluginChecks } from "./testing/plugin-checks.js";
export { sampleReturns } from "./testing/sample-returns.js";
export { seriesModelChecks } from "./testing/series-model-checks.js";
export { solverChecks } from "./testing/solver-checks.js";
export * from "./testing/variance-process-checks.js";
export * from "./testing/innovation-law-checks.js";
export * from "./testing/risk-measure-checks.js";
export * from "./testing/constraint-checks.js";
export * from "./testing/cost-model-checks.js";
export * from "./testing/instrument-checks.js";
export * from "./testing/reader-checks.js";
export { meanModelChecks } from "./testing/mean-model-checks.js";
export { policyChecks } from "./testing/policy-checks.js";
export { metricChecks } from "./testing/metric-checks.js";
