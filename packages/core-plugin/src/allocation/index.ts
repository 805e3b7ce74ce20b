export * from "./allocate.js";
export { checkLimits, constraintsWithMinMean, describeYearly, rangeOf } from "./conflicts.js";
export * from "./expected-return.js";
export { isFeasible, projectOnBounds, tradingCostOf } from "./feasibility.js";
export * from "./lay-out.js";
export * from "./limits.js";
export * from "./polytope.js";
export * from "./posing.js";
export * from "./vertex.js";
