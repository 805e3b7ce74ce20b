export type * from "./results.js";
export { formatCatalogue } from "./terminal/catalogue.js";
export { formatResult } from "./terminal/format.js";
export { printable } from "./terminal/table.js";
