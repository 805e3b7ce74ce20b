import { packageConfig } from "../../tools/build/tsup.js";

// Splitting keeps the page's script, with its charting library, unloaded until a page is drawn.
export default packageConfig(["src/index.ts", "src/node.ts"], { splitting: true });
