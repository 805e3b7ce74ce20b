export type { Source } from "./dataset.js";
export { decodeUnicode } from "./formats/encoding.js";
export type { InspectedSeries, Inspection, Observation, SeriesStatistics } from "./inspect.js";
export { type ReadOptions, readOptionsSchema } from "./options.js";
export { type LoadedReturns, type TableData, readReturns, returnsFromTable } from "./read.js";
export { type RiskFree, readRiskFree } from "./risk-free.js";
export { type MarketOptions, simulatedMarket } from "./simulated-market.js";
