// A user's project, outside the checkout.
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { findProgram } from "../testing/programs.js";
import { shell } from "./shell.js";

/** An empty folder, the versioned clone, and the registry's URL. */
export interface Place {
  readonly folder: string;
  readonly clone: string;
  readonly registry: string;
}

export interface Check {
  readonly title: string;
  run(place: Place): Promise<void>;
}

export type Run = (command: string, ...args: string[]) => Promise<{ stdout: string; stderr: string }>;

interface Manifest {
  readonly dist: { readonly tarball: string };
  readonly sideEffects: boolean;
}

export const consumer = (name: string): URL => new URL(`consumers/${name}`, import.meta.url);

export async function published(registry: string, name: string): Promise<Manifest> {
  const { versions, "dist-tags": tags } = await (await fetch(`${registry}${name}`)).json();
  return versions[tags.latest];
}

/** A new project with these packages. Ours come from the rehearsal's registry, and all others from the usual one. */
export async function project({ folder, registry }: Place, ...packages: string[]): Promise<Run> {
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  writeFileSync(join(folder, ".npmrc"), `@tailfolio:registry=${registry}\n`);
  const run: Run = shell(folder);
  await run("npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...packages);
  return run;
}

export async function inChromium<Result>(
  { clone }: Place,
  use: (page: import("playwright-core").Page) => Promise<Result>,
): Promise<Result> {
  const executablePath = findProgram("chromium");
  if (!executablePath) throw new Error("Put chromium on the PATH, or name it in CHROMIUM.");
  const { chromium }: typeof import("playwright-core") = createRequire(join(clone, "tools/release/package.json"))(
    "playwright-core",
  );
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  try {
    return await use(await browser.newPage());
  } finally {
    await browser.close();
  }
}
