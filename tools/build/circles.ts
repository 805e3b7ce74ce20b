// Refuses import circles inside a package, also those of types alone. The layer rule covers those between packages.
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";

function importsOf(file: string): string[] {
  return ts
    .preProcessFile(readFileSync(file, "utf8"))
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .flatMap(({ fileName }) => [".ts", ".tsx"].map((ending) => join(dirname(file), fileName.replace(/\.js$/, ending))))
    .filter((path) => /\.tsx?$/.test(path) && existsSync(path));
}

/** One circle for each import that closes one, as the files along it. */
export function circlesIn(folder: string): string[][] {
  const circles: string[][] = [];
  const done = new Set<string>();
  const visit = (file: string, trail: readonly string[]): void => {
    if (trail.includes(file)) return void circles.push([...trail.slice(trail.indexOf(file)), file]);
    if (done.has(file)) return;
    for (const next of new Set(importsOf(file))) visit(next, [...trail, file]);
    done.add(file);
  };
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" }).sort())
    if (/\.tsx?$/.test(name)) visit(join(folder, name), []);
  return circles;
}
