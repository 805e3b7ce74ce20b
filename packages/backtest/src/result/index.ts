export type { Attribution } from "./attribution.js";
export type { Comparison, ConfidenceSets, Interval, RankedEstimator, StrategyComparison } from "./comparison.js";
export { type Coverage, type RiskRecord, type TrafficLight, coverageSchema, riskRecordSchema } from "./coverage.js";
export type { CrossValidation } from "./cross-validation.js";
export type { Evaluation, Figure, HoldingPeriod, PeriodFigures, StrategyEvaluation } from "./evaluation.js";
export type { ForcedSale, Metrics, Performance, Rebalance } from "./performance.js";
export type { Spread } from "./plain.js";
export * from "./study-result.js";
