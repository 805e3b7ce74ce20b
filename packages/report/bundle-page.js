// Bundles the script of the report's page, with its charting library, into src/generated/page-script.ts as one string.
// A report then needs no network, and users need not install the library.
import { build } from "esbuild";
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";

const { outputFiles, metafile } = await build({
  entryPoints: ["src/page/main.ts"],
  bundle: true,
  minify: true,
  target: "es2022",
  metafile: true,
  write: false,
});

/** The licence of each bundled package, which must travel with its code. Packages that share a text share its copy. */
function licences() {
  const used = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(([, input]) => input.bytesInOutput > 0);
  const folders = new Set(used.flatMap(([path]) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const holders = new Map();
  for (const folder of [...folders].sort()) {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    const text = readFileSync(`${folder}/${file}`, "utf8").trim();
    holders.set(text, [...(holders.get(text) ?? []), folder.replace(/^.*node_modules\//, "")]);
  }
  return [...holders].map(([text, names]) => `${names.join(", ")}\n\n${text}`).join("\n\n");
}

const script = `${outputFiles[0].text}/*\n${licences().replaceAll("*/", "* /")}\n*/`;
if (/<\/script|<!--/i.test(script)) throw new Error("The page's script would end its own element.");
mkdirSync("src/generated", { recursive: true });
writeFileSync("src/generated/page-script.ts", `export const pageScript: string = ${JSON.stringify(script)};\n`);
