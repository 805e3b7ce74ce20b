// `npm start -- ARGS`: installs and builds when needed, then runs the command line in this same process.
import { prepareWorkspace } from "./workspace.js";

prepareWorkspace();
// npm moves to the project's root, but the paths that a user types start where they stand.
if (process.env.npm_lifecycle_event === "start" && process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
if (process.argv.length === 2) process.argv.push("demo");
await import("../../packages/cli/bin/tailfolio.js");
