export type * from "./results.js";
export { formatCatalogue } from "./terminal/catalogue.js";
export { formatResult } from "./terminal/format.js";
export { formatInspection } from "./terminal/inspection.js";
export { printable } from "./terminal/table.js";
