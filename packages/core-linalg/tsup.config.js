import { inlining, packageConfig } from "../../tools/build/tsup.js";

// Its ES source, which the package does not export, lets the build keep only the decompositions that are used.
const esbuildOptions = (options) => (options.alias = { "ml-matrix": "./node_modules/ml-matrix/src/index.js" });

export default packageConfig(undefined, { ...inlining("ml-matrix"), esbuildOptions });
