// Brings a clone to a built state with nothing but Node and npm, and does no work when it already is.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { spawnProgram } from "./spawn.js";

export const root = fileURLToPath(new URL("../..", import.meta.url));
const cache = join(root, ".cache");
const pnpmHome = join(cache, "pnpm");
const packageFolders = () => readdirSync(join(root, "packages")).map((name) => join("packages", name));

/** Runs a workspace tool and returns what `spawnSync` does. */
export function runTool(command, args, options = {}) {
  const tools = [root, pnpmHome].map((folder) => join(folder, "node_modules", ".bin"));
  const pathKey = Object.keys(process.env).find((key) => key.toUpperCase() === "PATH") ?? "PATH";
  const env = {
    ...process.env,
    [pathKey]: [...tools, process.env[pathKey]].join(delimiter),
    NX_DAEMON: "false",
    NX_NO_CLOUD: "true",
    NX_ISOLATE_PLUGINS: "false",
  };
  return spawnProgram(command, args, { cwd: root, env, stdio: "inherit", ...options });
}

/** Keeps standard output free for the program's own, and shows a step's output only if it fails. */
export function runStep(label, command, args) {
  console.error(`${label}...`);
  const { status, stdout, stderr, error } = runTool(command, args, {
    stdio: ["ignore", "pipe", "pipe"],
    maxBuffer: 1 << 28,
  });
  if (status === 0) return;
  console.error(`${stdout ?? ""}${stderr ?? ""}\n${label} failed${error ? `: ${error.message}` : "."}`);
  process.exit(1);
}

function fingerprint(paths) {
  const hash = createHash("sha1");
  const visit = (path) => {
    const stats = statSync(join(root, path), { throwIfNoEntry: false });
    if (stats?.isFile()) hash.update(`${path} ${stats.size} ${stats.mtimeMs}\n`);
    if (stats?.isDirectory()) for (const name of readdirSync(join(root, path))) visit(join(path, name));
  };
  paths.forEach(visit);
  return hash.digest("hex");
}

function whenChanged(name, paths, action) {
  const stamp = join(cache, `${name}.stamp`);
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === fingerprint(paths)) return;
  action();
  writeFileSync(stamp, fingerprint(paths));
}

function installPnpm() {
  const wanted = JSON.parse(readFileSync(join(root, "package.json"), "utf8")).packageManager;
  const manifest = join(pnpmHome, "node_modules", "pnpm", "package.json");
  if (existsSync(manifest) && `pnpm@${JSON.parse(readFileSync(manifest, "utf8")).version}` === wanted) return;
  const flags = ["--global=false", "--no-save", "--no-audit", "--no-fund", "--no-package-lock"];
  runStep(`Installing ${wanted}`, "npm", ["install", "--prefix", join(".cache", "pnpm"), ...flags, wanted]);
}

export function prepareWorkspace() {
  if (Number(process.versions.node.split(".")[0]) < 20) {
    console.error(`Tailfolio needs Node 20 or later; this is ${process.version}.`);
    process.exit(1);
  }
  mkdirSync(pnpmHome, { recursive: true });
  installPnpm();
  const inEachPackage = (...names) => packageFolders().flatMap((folder) => names.map((name) => join(folder, name)));
  const manifests = ["package.json", "pnpm-lock.yaml", "node_modules/.modules.yaml", ...inEachPackage("package.json")];
  whenChanged("install", manifests, () =>
    runStep("Installing dependencies", "pnpm", [
      "install",
      "--frozen-lockfile",
      "--ignore-scripts",
      "--prod=false",
      // A registry server, package linters and site generators, which only a release needs.
      "--filter=!tailfolio-release",
      "--filter=!tailfolio-site",
      "--config.confirmModulesPurge=false",
    ]),
  );
  const sources = inEachPackage("src", "assembly", "tsup.config.js", "dist/index.js");
  whenChanged("build", [...manifests, "tools/build", ...sources], () =>
    runStep("Building", "nx", ["run-many", "--target", "build"]),
  );
}
