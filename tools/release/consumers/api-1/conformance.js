import { assertConforms } from "@tailfolio/core-plugin/testing";
import optimizers from "@tailfolio/optimizers";
import plugin from "./index.js";

console.log(`${await assertConforms(plugin, { plugins: [optimizers] })} checks passed.`);
