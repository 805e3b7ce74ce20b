import { readdirSync, rmSync } from "node:fs";

/**
 * The tsup settings of every package. `build` writes the code and `types` the declarations, since
 * declarations take ten times as long and `npm start` does not need them.
 */
export function packageConfig(entry = ["src/index.ts"], overrides = {}) {
  return (flags) => {
    removeEarlierOutput(flags.dts ? /\.d\.c?ts$/ : /\.(c?js|map)$/);
    return { entry, format: ["esm", "cjs"], target: "es2022", shims: true, silent: !flags.dts, ...overrides };
  };
}

function removeEarlierOutput(pattern) {
  try {
    for (const name of readdirSync("dist")) if (pattern.test(name)) rmSync(`dist/${name}`);
  } catch (error) {
    if (error.code !== "ENOENT") throw error;
  }
}
