// Each check gets an empty folder outside the checkout, the versioned clone, and the registry's URL.
import assert from "node:assert/strict";
import { cpSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { libraryChecks } from "./library-checks.ts";
import { consumer, inChromium, project, published } from "./project.ts";
import { assertServesWorkbench, siteCheck } from "./served-checks.ts";
import { shell } from "./shell.js";
import { manifestOf, packageFolders } from "./tarballs.js";

async function assertDemoRuns(run, folder) {
  const { stdout } = await run("node_modules/.bin/tailfolio", "demo", "--workers", "2");
  assert.match(stdout, /beat 1\/N/);
  assert.ok(readdirSync(join(folder, "tailfolio-demo")).some((name) => name.endsWith(".html")));
}

export const checks = {
  ...libraryChecks,
  site: siteCheck,
  lint: {
    title: "every package passes publint and attw",
    async run({ folder, clone, registry }) {
      const run = shell(join(clone, "tools/release"));
      const lint = async (name) => {
        const { dist, sideEffects } = await published(registry, name);
        assert.equal(sideEffects, false);
        const bytes = Buffer.from(await (await fetch(dist.tarball)).arrayBuffer());
        const path = join(folder, dist.tarball.split("/").at(-1));
        writeFileSync(path, bytes);
        await Promise.all([
          run("node_modules/.bin/publint", path, "--strict"),
          run("node_modules/.bin/attw", path, "--profile", "node16", "--no-definitely-typed"),
        ]);
        console.log(`     ${name}: ${Math.round(bytes.length / 1000)} kB packed`);
      };
      for (const name of packageFolders()) await lint(manifestOf(name).name);
    },
  },
  lean: {
    title: "three packages alone backtest on threads, from ESM and CJS, and name what is missing",
    async run(place) {
      const run = await project(place, "@tailfolio/backtest", "@tailfolio/optimizers", "@tailfolio/downside-risk");
      const installed = readdirSync(join(place.folder, "node_modules/@tailfolio"));
      assert.deepEqual(installed, [
        "backtest",
        "core-linalg",
        "core-plugin",
        "core-stats",
        "downside-risk",
        "optimizers",
      ]);
      cpSync(consumer("lean.cjs"), join(place.folder, "lean.cjs"));
      const [esm, cjs] = await Promise.all(["import", "require"].map((way) => run("node", "lean.cjs", way)));
      assert.match(esm.stdout, /^[\d.]+\n$/);
      assert.equal(cjs.stdout, esm.stdout);
    },
  },
  cli: {
    title: "the tailfolio package runs the demo, the workbench, and a plugin of the first release with every built-in",
    async run(place) {
      const run = await project(place, (await published(place.registry, "tailfolio")).dist.tarball);
      await assertDemoRuns(run, place.folder);
      await assertServesWorkbench(place);
      cpSync(consumer("api-1"), join(place.folder, "guide"), { recursive: true });
      cpSync(consumer("guide.js"), join(place.folder, "guide.js"));
      await run("node", "guide/conformance.js");
      await run("node", "guide.js");
    },
  },
  git: {
    title: "an install from a git URL runs the demo and serves the workbench",
    async run(place) {
      await assertDemoRuns(await project(place, `git+${pathToFileURL(place.clone).href}`), place.folder);
      await assertServesWorkbench(place);
    },
  },
  scaffold: {
    title: "create-plugin makes a plugin that passes the kit and loads",
    async run({ folder, clone }) {
      const plugin = join(folder, "my-models");
      const run = shell(clone);
      assert.match((await run("node", "tools/create-plugin/create-plugin.js", plugin)).stdout, /\d+ checks passed/);
      assert.match(
        (await run("node", "packages/cli/bin/tailfolio.js", "list", "--plugin", join(plugin, "index.js"))).stdout,
        /winsorised/,
      );
    },
  },
  browser: {
    title: "a bundle of the model packages backtests in Chromium, with SIMD",
    async run(place) {
      const models = ["backtest", "volatility", "optimizers", "downside-risk", "higher-moments", "markov-chain"];
      await project(place, ...models.map((name) => `@tailfolio/${name}`));
      const tool = createRequire(join(place.clone, "tools/release/package.json"));
      const [entry, bundle] = ["browser.js", "bundle.js"].map((name) => join(place.folder, name));
      cpSync(consumer("browser.js"), entry);
      await tool("esbuild").build({
        entryPoints: [entry],
        outfile: bundle,
        bundle: true,
        minify: true,
        format: "esm",
      });
      console.log(`     the bundle: ${Math.round(readFileSync(bundle).length / 1000)} kB minified`);
      await inChromium(place, async (page) => {
        await page.addScriptTag({ path: bundle, type: "module" });
        await page.waitForFunction(() => globalThis.runStudy);
        const inBrowser = await page.evaluate(() => globalThis.runStudy());
        await import(pathToFileURL(entry).href);
        const inNode = await globalThis.runStudy();
        assert.ok(inBrowser.kernels >= 2, "The SIMD kernels did not load.");
        assert.deepEqual(inBrowser.failures, []);
        inBrowser.wealth.forEach((wealth, k) =>
          assert.ok(
            Math.abs(wealth / inNode.wealth[k] - 1) < 1e-3,
            `Strategy ${k + 1} ends at ${wealth}, and at ${inNode.wealth[k]} in Node.`,
          ),
        );
      });
    },
  },
};
