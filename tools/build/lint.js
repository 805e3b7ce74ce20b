import { readdirSync } from "node:fs";
import { spawnProgram } from "../bootstrap/spawn.js";
import { circlesIn } from "./circles.ts";

const circles = readdirSync("packages").flatMap((name) => circlesIn(`packages/${name}/src`));
for (const circle of circles) console.error(`Import circle: ${circle.join(" -> ")}`);

// Without a cached project graph the layer rule passes silently, so compute the graph before linting.
if (spawnProgram("nx", ["show", "projects"], { stdio: ["ignore", "ignore", "inherit"] }).status !== 0) process.exit(1);
const paths = process.argv.length > 2 ? process.argv.slice(2) : ["."];
const { status } = spawnProgram("eslint", ["--max-warnings=0", ...paths], { stdio: "inherit" });
process.exit(circles.length > 0 ? 1 : (status ?? 1));
