import { InputError } from "@tailfolio/core-plugin";
import type { BuildFailure } from "esbuild";
import { fileURLToPath } from "node:url";

/** A plugin's module with all that it imports, as one module that a browser can load. */
export async function bundlePlugin(name: string, module: string): Promise<Uint8Array> {
  const { build } = await import("esbuild");
  try {
    const entryPoints = [module.startsWith("file:") ? fileURLToPath(module) : module];
    const { outputFiles } = await build({
      entryPoints,
      bundle: true,
      minify: true,
      keepNames: true,
      format: "esm",
      write: false,
      logLevel: "silent",
    });
    return outputFiles[0].contents;
  } catch (error) {
    const cause = (error as BuildFailure).errors?.[0]?.text ?? String(error);
    throw new InputError(
      `The plugin ${name} cannot run in a browser: ${cause}. Use it from the command line, or leave it out.`,
      { cause: error },
    );
  }
}
