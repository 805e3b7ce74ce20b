export { renderPage } from "./html/page.js";
export { jsonChunks } from "./json/write.js";
export { parseResult } from "./parse.js";
export { reportFiles } from "./files.js";
export type * from "./results.js";
export { formatCatalogue } from "./terminal/catalogue.js";
export { formatResult } from "./terminal/format.js";
export { formatInspection } from "./terminal/inspection.js";
export { printable } from "./terminal/text.js";
