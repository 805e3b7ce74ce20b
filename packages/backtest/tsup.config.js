import { packageConfig } from "../../tools/build/tsup.js";

export default packageConfig({
  index: "src/index.ts",
  node: "src/node.ts",
  worker: "src/node/worker.ts",
  "typescript-hooks": "src/node/typescript-hooks.ts",
});
