import { packageConfig } from "../../tools/build/tsup.js";

export default packageConfig();
