// npm run site: the manual as a static site in site/, with search, the API reference and the offline workbench.
// A link to a page that does not exist fails the build.
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, runStep } from "../bootstrap/workspace.js";
import { manifestOf, packageFolders } from "../release/tarballs.js";

const home = join(root, "tools/site");
const [source, site] = [join(home, ".source"), join(root, "site")];
const tool = (name: string): string => join(home, "node_modules/.bin", name);

runStep("Installing the site's tools", "pnpm", ["install", "--frozen-lockfile", "--ignore-scripts", "--prod=false"]);
for (const folder of [source, site]) rmSync(folder, { recursive: true, force: true });
mkdirSync(source);
const copies = {
  "README.md": "index.md",
  "CONTRIBUTING.md": "CONTRIBUTING.md",
  docs: "docs",
  "tools/site/config.ts": ".vitepress/config.ts",
  "packages/workbench/app/workbench.html": "public/workbench.html",
};
const readmes = packageFolders().map((folder: string) => `packages/${folder}/README.md`);
for (const [from, to] of [...Object.entries(copies), ...readmes.map((path: string) => [path, path])])
  cpSync(join(root, from), join(source, to), { recursive: true });
runStep("Building the pages", tool("vitepress"), ["build", source, "--outDir", site]);

const entryPoints = packageFolders().flatMap((folder: string) =>
  Object.keys(manifestOf(folder).exports)
    .filter((path) => path !== "./package.json")
    .map((path) => join(root, "packages", folder, "src", `${path === "." ? "index" : path}.ts`)),
);
const options = {
  name: "Tailfolio API",
  entryPoints,
  tsconfig: join(root, "tsconfig.json"),
  out: join(site, "api"),
  readme: "none",
  router: "kind",
  disableSources: true,
  excludePrivate: true,
  // zod is re-exported whole, and has a manual of its own.
  excludeExternals: true,
  skipErrorChecking: true,
  validation: { notExported: false },
  titleLink: "../index.html",
};
writeFileSync(join(source, "typedoc.json"), JSON.stringify(options));
runStep("Building the API reference", tool("typedoc"), ["--options", join(source, "typedoc.json")]);
console.log(`The site is in ${site}. Serve that folder; set SITE_BASE if it will not stand at the root of its host.`);
