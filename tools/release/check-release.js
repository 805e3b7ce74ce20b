// Rehearses a release of the last commit, outside the checkout and on a registry on loopback, and then uses it as
// each kind of user would. Name checks to run only those: npm run check-release -- browser
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../bootstrap/workspace.js";
import { checks } from "./checks.js";
import { publish, startRegistry } from "./registry.js";
import { shell } from "./shell.js";

const scratch = mkdtempSync(join(tmpdir(), "tailfolio-release-"));
const clone = join(scratch, "clone");
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(checks);
let registry;
let failed = 0;

async function timed(label, action) {
  const start = performance.now();
  await action();
  console.log(`ok   ${label} (${Math.round((performance.now() - start) / 1000)} s)`);
}

async function runChecks(names) {
  for (const name of names) {
    const folder = join(scratch, name);
    mkdirSync(folder);
    try {
      await timed(checks[name].title, () => checks[name].run({ folder, clone, registry: registry.url }));
    } catch (error) {
      failed++;
      console.log(`FAIL ${checks[name].title}\n${error.message}`);
    }
  }
}

try {
  execFileSync("git", ["clone", "--quiet", root, clone]);
  const inClone = shell(clone);
  await timed("a fresh clone runs npm start", () => inClone("npm", "start"));
  await timed("the API reports are current", () => inClone("npm", "run", "api", "--", "--check"));
  await timed("changesets versions and publishes", async () => {
    await inClone("pnpm", "install", "--frozen-lockfile", "--ignore-scripts", "--prod=false");
    registry = await startRegistry(clone, scratch);
    await publish(clone, registry.url);
  });
  // The install from git takes as long as all the others together.
  await Promise.all([true, false].map((isGit) => runChecks(chosen.filter((name) => (name === "git") === isGit))));
} finally {
  registry?.stop();
  rmSync(scratch, { recursive: true, force: true });
}
console.log(`${chosen.length - failed} passed, ${failed} failed`);
process.exit(failed === 0 ? 0 : 1);
