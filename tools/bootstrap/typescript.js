// Lets Node 20 run the tools that are written in TypeScript: `node --import ./tools/bootstrap/typescript.js`.
import { readFileSync } from "node:fs";
import { register } from "node:module";
import { isMainThread } from "node:worker_threads";

// Node calls the hook in a thread of its own, which imports this module again.
if (isMainThread) register(import.meta.url);

/** @type {import("node:module").LoadHook} */
export async function load(url, context, nextLoad) {
  if (!url.startsWith("file:") || !url.endsWith(".ts")) return nextLoad(url, context);
  const { transform } = await import("esbuild");
  const { code } = await transform(readFileSync(new URL(url), "utf8"), { loader: "ts", sourcefile: url });
  return { format: "module", source: code, shortCircuit: true };
}
