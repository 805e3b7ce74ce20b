import type { Metafile } from "esbuild";
import { readFileSync, readdirSync } from "node:fs";

/** The licence of each bundled package, which must travel with its code. Packages that share a text share its copy. */
export function licencesOf(metafiles: readonly Metafile[]): string {
  const used = metafiles
    .flatMap(({ outputs }) => Object.values(outputs))
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, input]) => input.bytesInOutput > 0);
  const folders = new Set(used.flatMap(([path]) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const holders = new Map<string, string[]>();
  for (const folder of [...folders].sort()) {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    const text = file
      ? readFileSync(`${folder}/${file}`, "utf8").trim()
      : `Under the licence ${JSON.parse(readFileSync(`${folder}/package.json`, "utf8")).license}.`;
    holders.set(text, [...(holders.get(text) ?? []), folder.replace(/^.*node_modules\//, "")]);
  }
  return [...holders].map(([text, names]) => `${names.join(", ")}\n\n${text}`).join("\n\n");
}
