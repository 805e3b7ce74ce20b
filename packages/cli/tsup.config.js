import { packageConfig } from "../../tools/build/tsup.js";

// Splitting keeps each command, and the packages behind it, out of `--help`.
export default packageConfig(["src/index.ts", "src/main.ts"], { splitting: true });
