// The published libraries, as a team that writes TypeScript uses them.
import { build } from "esbuild";
import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as vite from "vite";
import { allExamples } from "../docs/examples.ts";
import { runExamples } from "../docs/run-examples.ts";
import { type Check, consumer, inChromium, project, published } from "./project.ts";
import { manifestOf, packageFolders } from "./tarballs.js";

export const libraryChecks: Readonly<Record<string, Check>> = {
  examples: {
    title: "every example of the manual and the doc comments compiles under strict TypeScript, and runs",
    async run(place) {
      const libraries = packageFolders().flatMap((folder: string) => (folder === "cli" ? [] : manifestOf(folder).name));
      await project(place, (await published(place.registry, "tailfolio")).dist.tarball, ...libraries);
      const examples = allExamples();
      const failures = await runExamples(place.folder, examples);
      if (failures.length > 0) throw new Error(failures.join("\n"));
      console.log(`     ${examples.flatMap(({ steps }) => steps).length} examples`);
    },
  },
  "front-door": {
    title: "portfolio and volatility alone, with no workbook reader, go from an array to named weights in five lines",
    async run(place) {
      const run = await project(place, "--omit=optional", "@tailfolio/portfolio", "@tailfolio/volatility");
      const installed = readdirSync(join(place.folder, "node_modules/@tailfolio"));
      assert.ok(
        !["downside-risk", "higher-moments", "markov-chain", "factor-models"].some((name) => installed.includes(name)),
      );
      for (const reader of Object.keys(manifestOf("data").optionalDependencies))
        assert.ok(!existsSync(join(place.folder, "node_modules", reader)));
      cpSync(consumer("five-lines.ts"), join(place.folder, "main.ts"));
      const tsc = join(place.clone, "node_modules/typescript/bin/tsc");
      await run("node", tsc, "--strict", "--module", "nodenext", "--target", "es2022", "main.ts");
      assert.equal((await run("node", "main.js")).stdout, "true 1.000000000\n");
    },
  },
  bundled: {
    title: "HiGHS works in a server bundled by esbuild, ESM and CJS, and in a page built by Vite",
    async run(place) {
      const { folder } = place;
      const run = await project(
        place,
        ...["portfolio", "volatility", "downside-risk"].map((name) => `@tailfolio/${name}`),
      );
      const entryPoints = [join(folder, "main.ts")];
      cpSync(consumer("bundled.ts"), entryPoints[0]);
      await build({ entryPoints, outfile: join(folder, "plain.js"), format: "esm" });
      const { stdout: wanted } = await run("node", "plain.js");
      assert.match(wanted, /^linear 0\.0\d+\n$/);

      // A server is deployed without node_modules, so the bundles run where there is none.
      for (const format of ["esm", "cjs"] as const) {
        const outfile = join(folder, "..", `server.${format === "esm" ? "mjs" : "cjs"}`);
        await build({ entryPoints, outfile, format, bundle: true, platform: "node" });
        assert.equal((await run("node", outfile)).stdout, wanted, format);
      }

      writeFileSync(join(folder, "index.html"), '<script type="module" src="./main.ts"></script>');
      const config: vite.InlineConfig = { root: folder, configFile: false, logLevel: "error" };
      await vite.build(config);
      const server = await vite.preview({ ...config, preview: { host: "127.0.0.1", port: 0 } });
      try {
        const printed = await inChromium(place, async (page) => {
          const line = page.waitForEvent("console", (message) => message.type() === "log");
          await page.goto(server.resolvedUrls?.local[0] as string);
          return (await line).text();
        });
        assert.equal(`${printed}\n`, wanted);
      } finally {
        await server.close();
      }
    },
  },
};
