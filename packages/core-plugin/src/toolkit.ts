// The part of the contract that plugins are built with. The built-in models have nothing that is not here.

// For an estimator: forecasts with all of their views.
export { slideWindow } from "./fitting.js";
export { independentPaths } from "./horizon/independent-paths.js";
export type { DependenceReport } from "./results/dependence.js";
export { ellipticalForecast, scenarioForecast, weightedForecast } from "./views/index.js";

// To read any forecast, whichever views it has of its own.
export {
  type PortfolioRisk,
  VOLATILITY,
  comomentsOf,
  covarianceTimes,
  differenceGradients,
  hasExactMoments,
  marginalsOf,
  meansOf,
  measureName,
  momentsOf,
  portfolioRisk,
  portfoliosOf,
  riskMatrixOf,
  shortfallMeasure,
  statedShares,
  varianceOf,
  variancesOf,
} from "./views/index.js";
export { viewsOf, withMean } from "./allocation/index.js";

// For an objective: problems of each kind, and the checks that they have an answer.
export {
  type QuadraticTerms,
  benchmarkIn,
  byName,
  checkRatio,
  distributionProblem,
  interestOn,
  leastRiskProblem,
  minMeanOf,
  minReturnOption,
  minimising,
  mustBeat,
  noteDerivedCovariance,
  quadraticProblem,
  rangeOf,
  refuseRisklessAsset,
  smoothProblem,
  startsNear,
  trackingErrorOf,
} from "./allocation/index.js";

// For a constraint: the limits that need a forecast or a benchmark.
export { activeWeightCap, betaRange, riskCap, trackingErrorCap } from "./allocation/index.js";

// For a solver: the limits as a polytope, and the simplex method on it.
export {
  DualSimplex,
  type Polytope,
  brokenCap,
  byVariable,
  constraintsWithMinMean,
  describeYearly,
  isFeasible,
  lowestVertex,
  pieceAt,
  pointAt,
  polytopeOf,
  projectOnBounds,
  quadraticLoss,
  simplexOver,
  tradingCostOf,
  weightsAt,
} from "./allocation/index.js";

// For a plugin that runs another, with the same checks as the engine's.
export { type AllocationRequest, allocate } from "./allocation/index.js";
export { blaming } from "./definitions/blame.js";
export { doubtUnit } from "./definitions/units.js";
export { fitEstimator } from "./fitting.js";
export { forecastAt } from "./horizon/forecast-at.js";
export { informedContext } from "./informed-fit.js";
export { warn } from "./warn.js";
