export { type Workbench, type WorkbenchOptions, offlinePagePath, serveWorkbench } from "./node/server.js";
