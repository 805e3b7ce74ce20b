export * from "./derived.js";
export * from "./elliptical-forecast.js";
export * from "./scenario-forecast.js";
