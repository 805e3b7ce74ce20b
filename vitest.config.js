import { readFileSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("packages", import.meta.url));

// Loading the source anew for each file takes a second, so files share it unless they mock something or start processes.
const STARTS_PROCESSES = ["cli", "cluster", "workbench"];
const sharing = readdirSync(packages, { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && !STARTS_PROCESSES.includes(entry.name))
  .flatMap(({ name }) => readdirSync(`${packages}/${name}/test`).map((file) => `${name}/test/${file}`))
  .filter((path) => path.endsWith(".test.ts") && !/\bvi\./.test(readFileSync(`${packages}/${path}`, "utf8")))
  .map((path) => `packages/${path}`);
const all = ["packages/*/test/**/*.test.ts", "tools/*/test/**/*.test.ts"];

export default defineConfig({
  resolve: {
    // Tests read other packages' source, so only those that start the command line or threads need a build.
    alias: [
      { find: /^@tailfolio\/([a-z-]+)$/, replacement: `${packages}/$1/src/index.ts` },
      { find: /^@tailfolio\/([a-z-]+)\/([a-z-]+)$/, replacement: `${packages}/$1/src/$2.ts` },
    ],
  },
  test: {
    projects: [
      { extends: true, test: { name: "isolated", include: all, exclude: sharing } },
      { extends: true, test: { name: "shared", include: sharing, isolate: false } },
    ],
    setupFiles: ["tools/testing/setup.ts"],
    // The default leaves one core idle, which on two is half the machine.
    maxWorkers: "100%",
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
