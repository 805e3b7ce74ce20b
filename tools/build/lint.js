import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { circlesIn } from "./circles.ts";

const circles = readdirSync("packages").flatMap((name) => circlesIn(`packages/${name}/src`));
for (const circle of circles) console.error(`Import circle: ${circle.join(" -> ")}`);

// Without a cached project graph the layer rule passes silently, so compute the graph before linting.
const shell = process.platform === "win32";
execFileSync("nx", ["show", "projects"], { shell, stdio: ["ignore", "ignore", "inherit"] });
const paths = process.argv.length > 2 ? process.argv.slice(2) : ["."];
const { status } = spawnSync("eslint", ["--max-warnings=0", ...paths], { shell, stdio: "inherit" });
process.exit(circles.length > 0 ? 1 : (status ?? 1));
