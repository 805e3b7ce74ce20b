export * from "./convolution.js";
export * from "./descriptive.js";
export * from "./distributions/closed-form.js";
export { quantileByNewton, tailMeanFromPartialMoment } from "./distributions/continuous.js";
export * from "./distributions/discrete.js";
export * from "./distributions/distribution.js";
export * from "./distributions/from-density.js";
export * from "./distributions/generalised-error.js";
export * from "./distributions/location-scale.js";
export * from "./distributions/mixture-of-normals.js";
export {
  type NoncentralTExpansion,
  noncentralTExpansion,
  noncentralTLogDensity,
} from "./distributions/noncentral-t-density.js";
export * from "./distributions/noncentral-t.js";
export * from "./distributions/normal-mixture.js";
export * from "./distributions/normal.js";
export * from "./distributions/student-t.js";
export * from "./distributions/transport.js";
export { twoPieceCentring } from "./distributions/two-piece.js";
export * from "./fast-exp.js";
export * from "./likelihood/covariance.js";
export * from "./likelihood/likelihood.js";
export * from "./likelihood/maximise.js";
export * from "./likelihood/scores.js";
export * from "./normal-functions.js";
export * from "./quadrature.js";
export * from "./random.js";
export * from "./residual-tests.js";
export {
  LOG_ROOT_TWO_PI,
  chiSquaredTail,
  digamma,
  incompleteBeta,
  logGamma,
  power,
  xLogY,
} from "./special-functions.js";
export * from "./specification-tests.js";
export * from "./test-result.js";
