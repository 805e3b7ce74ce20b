export { checkReportFolder, writeReport } from "./node/folder.js";
export { readResult } from "./node/read-result.js";
