import { packageConfig } from "../../tools/build/tsup.js";

// Splitting gives the entry points one copy of each error class, in CommonJS too.
export default packageConfig(["src/index.ts", "src/engine.ts", "src/testing.ts"], { splitting: true });
