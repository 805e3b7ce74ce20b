// What the root exported of the engine before `/engine` existed. Programs rely on these, so none may go.
import * as engine from "./engine.js";

/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const blame: typeof engine.blame = engine.blame;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const checkAlpha: typeof engine.checkAlpha = engine.checkAlpha;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const checkLimits: typeof engine.checkLimits = engine.checkLimits;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const checkWindowSize: typeof engine.checkWindowSize = engine.checkWindowSize;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const choosePortfolio: typeof engine.choosePortfolio = engine.choosePortfolio;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const constraintsOf: typeof engine.constraintsOf = engine.constraintsOf;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const defaultSolvers: typeof engine.defaultSolvers = engine.defaultSolvers;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const dependsOnHoldings: typeof engine.dependsOnHoldings = engine.dependsOnHoldings;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const errorOfKind: typeof engine.errorOfKind = engine.errorOfKind;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const limitsSchema: typeof engine.limitsSchema = engine.limitsSchema;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const normalScores: typeof engine.normalScores = engine.normalScores;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const parseOptionValue: typeof engine.parseOptionValue = engine.parseOptionValue;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const pluginsOf: typeof engine.pluginsOf = engine.pluginsOf;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const scenarioComoments: typeof engine.scenarioComoments = engine.scenarioComoments;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const squareRootOfTime: typeof engine.squareRootOfTime = engine.squareRootOfTime;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const summariseRisk: typeof engine.summariseRisk = engine.summariseRisk;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export const summariseSeriesFit: typeof engine.summariseSeriesFit = engine.summariseSeriesFit;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export type Allocation = engine.Allocation;
/** @deprecated Import it from `@tailfolio/core-plugin/engine`. */
export type Choice = engine.Choice;
