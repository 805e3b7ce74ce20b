import { mkdirSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { root, runStep } from "../bootstrap/workspace.js";

export const packageFolders = () => readdirSync(join(root, "packages"));

export const manifestOf = (folder) => JSON.parse(readFileSync(join(root, "packages", folder, "package.json"), "utf8"));

/** Packs with pnpm, since `npm pack` would leave `workspace:` ranges in the tarball. */
export function packInto(destination, folders = packageFolders()) {
  const manifests = folders.map(manifestOf);
  runStep("Building declarations", "nx", [
    "run-many",
    "--target",
    "types",
    "--projects",
    manifests.map(({ name }) => name).join(","),
  ]);
  mkdirSync(destination, { recursive: true });
  runStep("Packing", "pnpm", [
    ...manifests.flatMap(({ name }) => ["--filter", name]),
    "pack",
    "--pack-destination",
    destination,
  ]);
  return manifests.map(({ name, version }) => ({
    name,
    version,
    file: `${name.replace("@", "").replace("/", "-")}-${version}.tgz`,
  }));
}
