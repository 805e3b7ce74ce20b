import { packageConfig } from "../../tools/build/tsup.js";

export default packageConfig(["src/index.ts", "src/request.ts"], { splitting: true });
