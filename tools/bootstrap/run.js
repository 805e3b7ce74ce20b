// Installs and builds when needed, then runs the workspace tool named in the arguments, if any.
import { prepareWorkspace, runTool } from "./workspace.js";

prepareWorkspace();
const [command, ...args] = process.argv.slice(2);
if (command) process.exit(runTool(command, args).status ?? 1);
