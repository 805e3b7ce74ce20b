import { readFileSync } from "node:fs";
import { packageConfig } from "../../tools/build/tsup.js";

/** HiGHS uses Node's modules only to find its WebAssembly, which is inlined here. */
const withoutNode = {
  name: "without-node",
  setup(build) {
    build.onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: "absent" }));
    build.onLoad({ filter: /./, namespace: "absent" }, () => ({ contents: "module.exports = {};" }));
  },
};

/** The package loads its own copy of HiGHS, from a file of its own so that it still loads on first use. */
const ownHighs = {
  name: "own-highs",
  setup: (build) => build.onResolve({ filter: /^highs$/ }, () => ({ path: "./highs.js", external: true })),
};

const inlinedHighs = {
  entry: { highs: "src/programming/highs.inline.js" },
  format: "esm",
  platform: "neutral",
  target: "es2022",
  noExternal: [/^highs/],
  removeNodeProtocol: false,
  splitting: false,
  minify: true,
  silent: true,
  loader: { ".wasm": "base64" },
  define: { "import.meta.url": '""', "globalThis.process": "undefined" },
  banner: { js: `/*! ${readFileSync("node_modules/highs/LICENSE", "utf8")} */` },
  esbuildPlugins: [withoutNode],
};

export default (flags) => [
  packageConfig(undefined, { noExternal: [/^highs$/], esbuildPlugins: [ownHighs] })(flags),
  ...(flags.dts ? [] : [inlinedHighs]),
];
