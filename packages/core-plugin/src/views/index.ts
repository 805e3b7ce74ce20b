export * from "./covariance.js";
export * from "./derived.js";
export * from "./differences.js";
export * from "./elliptical-forecast.js";
export * from "./explosion.js";
export { measureName } from "./law-risk.js";
export * from "./measures.js";
export * from "./portfolio-risk.js";
export * from "./scenario-forecast.js";
