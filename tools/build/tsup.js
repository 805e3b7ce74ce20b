import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";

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

/**
 * Overrides that copy these dependencies into the package's code, with their licences beside it. Node takes longer to
 * find and link a library of a hundred files, or to scan a CommonJS one for its exports, than a short backtest runs.
 */
export function inlining(...names) {
  const licences = {
    name: "licences",
    setup(build) {
      const folders = new Set();
      build.onLoad({ filter: /node_modules/ }, ({ path }) => {
        const [folder] = /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(path);
        if (!folder.endsWith("tsup")) folders.add(folder);
      });
      build.onEnd(() => {
        const texts = [...folders].map((folder) => {
          const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
          return `${folder.replace(/^.*node_modules./, "")}\n\n${readFileSync(`${folder}/${file}`, "utf8").trim()}\n`;
        });
        mkdirSync("dist", { recursive: true });
        writeFileSync("dist/LICENSES.txt", texts.sort().join("\n"));
      });
    },
  };
  return { noExternal: names, esbuildPlugins: [licences] };
}
