// What a way in needs to take a request as plain JSON, as the command line and the workbench do.
export { studyOf } from "./backtest.js";
export { readRecord } from "./desk/record.js";
export { RECORD, SPELLING, TEST_VAR } from "./request/desk.js";
export { checkOption } from "./request/check.js";
export { parseDocument } from "./request/document.js";
export { type Field, fieldsOf, formOf, propertiesOf } from "./request/fields.js";
export type { Files, Loader, Loading } from "./request/files.js";
export { type Gathering, type Layer, gather, usesIn } from "./request/gather.js";
export { type Host, type LoadedRequest, SOURCE, loadRequest } from "./request/load.js";
export {
  type JsonSchema,
  type OptionMeta,
  type Options,
  type Table,
  grouped,
  listed,
  metaOf,
  option,
  pick,
} from "./request/option.js";
export { QUESTIONS, type Question } from "./request/questions.js";
export { numbersByName, readNumber, readText } from "./request/text.js";
export { PORTFOLIO as RISK_PORTFOLIO } from "./risk/risk.js";
