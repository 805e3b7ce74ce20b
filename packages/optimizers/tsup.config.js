import { readFileSync } from "node:fs";
import { packageConfig } from "../../tools/build/tsup.js";

/** HiGHS uses Node's modules only when it runs under Node. */
const withoutNode = {
  name: "without-node",
  setup(build) {
    build.onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: "absent" }));
    build.onLoad({ filter: /./, namespace: "absent" }, () => ({ contents: "module.exports = {};" }));
  },
};

const browserHighs = {
  entry: { "highs.browser": "src/programming/highs.browser.js" },
  format: "esm",
  // Not "browser", under which this package's `browser` field would point the file at itself.
  platform: "neutral",
  target: "es2022",
  noExternal: [/^highs/],
  removeNodeProtocol: false,
  splitting: false,
  minify: true,
  silent: true,
  loader: { ".wasm": "binary" },
  define: { "import.meta.url": '""' },
  banner: { js: `/*! ${readFileSync("node_modules/highs/LICENSE", "utf8")} */` },
  esbuildPlugins: [withoutNode],
};

export default (flags) => [packageConfig()(flags), ...(flags.dts ? [] : [browserHighs])];
