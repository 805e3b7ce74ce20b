import { writeFileSync } from "node:fs";
import { reference, referencePath } from "./reference.js";

writeFileSync(referencePath, await reference());
