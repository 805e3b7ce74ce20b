export { type ReadOptions, readOptionsSchema } from "./options.js";
export { type MarketOptions, simulatedMarket } from "./simulated-market.js";
