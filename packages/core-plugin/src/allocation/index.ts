export * from "./allocate.js";
export { benchmarkIn, benchmarkOf, betasOf, trackingErrorOf } from "./benchmark.js";
export { checkLimitTerms, checkLimits, constraintsWithMinMean, describeYearly, rangeOf } from "./conflicts.js";
export { checkRatio, refuseRisklessAsset } from "./warnings.js";
export * from "./expected-return.js";
export { brokenCap, interestOn, isFeasible, pieceAt, projectOnBounds, tradingCostOf } from "./feasibility.js";
export { checkLabelLimits } from "./label-limits.js";
export { constraintsOf } from "./lay-out.js";
export * from "./least-risk.js";
export * from "./limits.js";
export {
  activeShareCap,
  activeWeightCap,
  betaRange,
  noteDerivedCovariance,
  riskCap,
  trackingErrorCap,
} from "./mandate-constraints.js";
export * from "./named-limits.js";
export * from "./polytope.js";
export * from "./posing.js";
export type * from "./request.js";
export { defaultSolvers } from "./solve.js";
export * from "./vertex.js";
export { viewsOf, withMean } from "./with-mean.js";
export { DualSimplex } from "./dual-simplex.js";
