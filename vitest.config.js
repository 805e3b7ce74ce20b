import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("packages", import.meta.url));

export default defineConfig({
  resolve: {
    // Tests read other packages' source, so only those that start the command line or threads need a build.
    alias: [
      { find: /^@tailfolio\/([a-z-]+)$/, replacement: `${packages}/$1/src/index.ts` },
      { find: /^@tailfolio\/([a-z-]+)\/([a-z-]+)$/, replacement: `${packages}/$1/src/$2.ts` },
    ],
  },
  test: {
    include: ["packages/*/test/**/*.test.ts", "tools/*/test/**/*.test.ts"],
    setupFiles: ["tools/testing/setup.ts"],
    // The default leaves one core idle, which on two is half the machine.
    maxWorkers: "100%",
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
