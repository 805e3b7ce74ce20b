// npm runs this when it installs the repository from a git URL. What it then packs is bundle/: the command line
// with all that it depends on, since the workspace's own links do not survive packing.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { prepareWorkspace, root, runStep } from "./workspace.js";

// pnpm runs it too, after each install in a checkout, where there is nothing to bundle.
if (!process.env.npm_config_user_agent?.startsWith("pnpm")) {
  prepareWorkspace();
  rmSync(join(root, "bundle"), { recursive: true, force: true });
  const flags = [
    "--legacy",
    "--prod",
    "--ignore-scripts",
    "--config.node-linker=hoisted",
    "--config.package-import-method=copy",
  ];
  runStep("Bundling", "pnpm", ["--filter", "tailfolio", "deploy", ...flags, "bundle"]);
}
