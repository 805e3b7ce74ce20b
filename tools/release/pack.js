// npm run tarballs -- FOLDER: every package as a tarball, to install without a registry.
import { resolve } from "node:path";
import { packInto } from "./tarballs.js";

if (process.argv.length !== 3) {
  console.error("Usage: npm run tarballs -- FOLDER");
  process.exit(2);
}
const folder = resolve(process.env.INIT_CWD ?? ".", process.argv[2]);
for (const { file } of packInto(folder)) console.log(resolve(folder, file));
