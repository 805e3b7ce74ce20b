// Without a cached project graph the layer rule passes silently, so compute the graph before linting.
import { execFileSync, spawnSync } from "node:child_process";

const shell = process.platform === "win32";
execFileSync("nx", ["show", "projects"], { shell, stdio: ["ignore", "ignore", "inherit"] });
const paths = process.argv.length > 2 ? process.argv.slice(2) : ["."];
process.exit(spawnSync("eslint", ["--max-warnings=0", ...paths], { shell, stdio: "inherit" }).status ?? 1);
