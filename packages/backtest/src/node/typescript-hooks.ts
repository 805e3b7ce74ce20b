// Module hooks that let Node import a plugin written in TypeScript. They never wait, so they serve both
// `registerHooks` and the older `register`.
import { existsSync, readFileSync } from "node:fs";
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { transform } from "sucrase";

const isTypeScript = (url = ""): boolean => url.startsWith("file:") && /\.m?ts$/.test(url);

/** TypeScript lets "./model.js" and "./model" stand for model.ts. */
export const resolve: ResolveHook = (specifier, context, next) => {
  const { parentURL } = context;
  if (!isTypeScript(parentURL) || !specifier.startsWith(".")) return next(specifier, context);
  const sources = [specifier.replace(/\.(m?)js$/, ".$1ts"), `${specifier}.ts`, `${specifier}/index.ts`];
  return next(
    sources.find((path) => /\.m?ts$/.test(path) && existsSync(new URL(path, parentURL))) ?? specifier,
    context,
  );
};

export const load: LoadHook = (url, context, next) => {
  if (!isTypeScript(url)) return next(url, context);
  const filePath = fileURLToPath(url);
  const { code } = transform(readFileSync(filePath, "utf8"), {
    transforms: ["typescript"],
    disableESTransforms: true,
    filePath,
  });
  return { format: "module", source: code, shortCircuit: true };
};
