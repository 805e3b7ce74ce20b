import { setFlagsFromString } from "node:v8";

/**
 * Node 20 has no quick optimising compiler, and by default spends a third of a short command in its slow one, mostly on
 * code that has finished by then. These make it wait longer and inline less. Other versions have other flags.
 */
export function tuneCompiler(): void {
  if (!process.versions.v8.startsWith("11.3.")) return;
  setFlagsFromString("--interrupt-budget=400000");
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=300");
}
