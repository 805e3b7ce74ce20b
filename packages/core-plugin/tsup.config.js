import { inlining, packageConfig } from "../../tools/build/tsup.js";

// Splitting gives the entry points one copy of each error class, in CommonJS too. An entry for zod gives it a chunk of
// its own, which a bundler can drop.
const entries = ["src/index.ts", "src/engine.ts", "src/testing.ts", "src/zod.ts"];
export default packageConfig(entries, { splitting: true, ...inlining("zod") });
