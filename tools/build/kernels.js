// Compiles each assembly/NAME.ts of the current package to src/generated/NAME.ts, as base64, so that a
// package needs no file access to load its kernels. Files in subfolders of assembly/ are imports, not modules.
import asc from "assemblyscript/asc";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";

const FLAGS = ["-O3", "--enable", "simd", "--runtime", "stub", "--importMemory", "--noAssert", "--use", "abort="];

mkdirSync("src/generated", { recursive: true });
for (const file of readdirSync("assembly").filter((name) => name.endsWith(".ts"))) {
  let binary;
  const { error, stderr } = await asc.main([`assembly/${file}`, "--outFile", "kernel.wasm", ...FLAGS], {
    writeFile: (_name, contents) => (binary = contents),
  });
  if (error) throw new Error(`assembly/${file} does not compile:\n${stderr.toString()}`);
  writeFileSync(`src/generated/${file}`, `export const wasm: string = "${Buffer.from(binary).toString("base64")}";\n`);
}
