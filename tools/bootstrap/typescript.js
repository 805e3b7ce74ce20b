// Lets Node 20 run the tools that are written in TypeScript: `node --import ./tools/bootstrap/typescript.js`.
import { readFileSync } from "node:fs";
import nodeModule, { createRequire } from "node:module";
import { isMainThread } from "node:worker_threads";

// The older `register` calls the hook in a thread of its own, which imports this module again.
if (nodeModule.registerHooks) nodeModule.registerHooks({ load });
else if (isMainThread) nodeModule.register(import.meta.url);

/** @type {import("node:module").LoadHook} */
export function load(url, context, nextLoad) {
  if (!url.startsWith("file:") || !url.endsWith(".ts")) return nextLoad(url, context);
  const { transformSync } = createRequire(import.meta.url)("esbuild");
  const { code } = transformSync(readFileSync(new URL(url), "utf8"), { loader: "ts", sourcefile: url });
  return { format: "module", source: code, shortCircuit: true };
}
