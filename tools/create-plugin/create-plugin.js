// npm run create-plugin -- FOLDER: a plugin with one estimator and one objective, installed and passing the conformance kit.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { packInto } from "../release/tarballs.js";

const NEEDED = ["core-linalg", "core-stats", "core-plugin"];

function refuse(message) {
  console.error(message);
  process.exit(2);
}

if (process.argv.length !== 3) refuse("Usage: npm run create-plugin -- FOLDER");
const folder = resolve(process.env.INIT_CWD ?? ".", process.argv[2]);
const name = basename(folder);
if (!/^[a-z0-9][a-z0-9._-]*$/.test(name))
  refuse(`"${name}" cannot name a package. Use lower-case letters, digits and hyphens.`);
if (existsSync(folder) && readdirSync(folder).length > 0) refuse(`${folder} is not empty. Name a new folder.`);

// Tarballs of this checkout stand in for the registry.
const tarballs = packInto(join(folder, "vendor"), [...NEEDED, "optimizers"]);
cpSync(new URL("template", import.meta.url), folder, { recursive: true });
const manifest = {
  name,
  version: "0.1.0",
  type: "module",
  exports: "./index.js",
  files: ["*.js", "!conformance.js"],
  scripts: { test: "node conformance.js" },
  peerDependencies: Object.fromEntries(
    tarballs.slice(0, NEEDED.length).map(({ name, version }) => [name, `>=${version}`]),
  ),
  devDependencies: Object.fromEntries(tarballs.map(({ name, file }) => [name, `file:vendor/${file}`])),
};
writeFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
writeFileSync(join(folder, "index.js"), readFileSync(join(folder, "index.js"), "utf8").replace("my-plugin", name));
writeFileSync(join(folder, ".gitignore"), "node_modules/\n");

for (const args of [["install", "--no-audit", "--no-fund"], ["test"]]) {
  const { status } = spawnSync("npm", args, { cwd: folder, stdio: "inherit", shell: process.platform === "win32" });
  if (status !== 0) process.exit(status ?? 1);
}
console.log(`\nTry it: npm start -- list --plugin ${join(process.argv[2], "index.js")}`);
