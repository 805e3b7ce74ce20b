import js from "@eslint/js";
import nx from "@nx/eslint-plugin";
import globals from "globals";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { builtinModules } from "node:module";
import ts from "typescript-eslint";

const layers = [0, 1, 2, 3, 4, 5, 6].map((layer) => `layer:${layer}`);
const models = readdirSync(new URL("packages", import.meta.url)).filter((name) => {
  const manifest = new URL(`packages/${name}/package.json`, import.meta.url);
  return existsSync(manifest) && JSON.parse(readFileSync(manifest, "utf8")).nx?.tags?.includes("role:model");
});
const nodeOnly = ["packages/cli/**", "packages/cluster/**", "packages/*/src/node.ts", "packages/*/src/node/**"];

export default ts.config(
  {
    ignores: [
      "**/dist",
      "packages/workbench/app",
      "**/generated",
      ".nx",
      ".cache",
      "bundle",
      "site",
      "tools/site/.source",
      "tailfolio-demo",
    ],
  },
  js.configs.recommended,
  ts.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: ["error", "smart"] } },
  {
    files: ["packages/*/src/**/*.{ts,tsx}"],
    plugins: { "@nx": nx },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@nx/enforce-module-boundaries": [
        "error",
        {
          // The command line loads packages on first use and imports their types.
          checkDynamicDependenciesExceptions: ["@tailfolio/.*"],
          depConstraints: [
            ...layers.map((tag, layer) => ({ sourceTag: tag, onlyDependOnLibsWithTags: layers.slice(0, layer) })),
            { sourceTag: "role:runner", notDependOnLibsWithTags: ["role:model"] },
          ],
        },
      ],
    },
  },
  {
    files: ["packages/*/src/**/*.{ts,tsx}"],
    ignores: nodeOnly,
    rules: {
      "no-restricted-imports": ["error", { paths: builtinModules, patterns: ["node:*"] }],
      "no-restricted-globals": ["error", "process", "Buffer", "require"],
    },
  },
  {
    // A built-in model has only what any plugin has.
    files: models.map((name) => `packages/${name}/src/**`),
    rules: {
      "@typescript-eslint/no-restricted-imports": [
        "error",
        { paths: [{ name: "@tailfolio/core-plugin/engine", message: "A model imports the root of core-plugin." }] },
      ],
    },
  },
  // AssemblyScript has 64-bit integers, whose literals are exact.
  { files: ["packages/*/assembly/**"], rules: { "no-loss-of-precision": "off" } },
  { files: ["**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  { files: ["packages/*/test/**", "tools/*/test/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
);
