// Bundles the script of the report's page, with its charting library, into src/generated/page-script.ts as one string.
// A report then needs no network, and users need not install the library.
import { build } from "esbuild";
import { mkdirSync, writeFileSync } from "node:fs";
import { licencesOf } from "../../tools/build/licences.ts";

const { outputFiles, metafile } = await build({
  entryPoints: ["src/page/main.ts"],
  bundle: true,
  minify: true,
  target: "es2022",
  metafile: true,
  write: false,
});

const script = `${outputFiles[0].text}/*\n${licencesOf([metafile]).replaceAll("*/", "* /")}\n*/`;
if (/<\/script|<!--/i.test(script)) throw new Error("The page's script would end its own element.");
mkdirSync("src/generated", { recursive: true });
writeFileSync("src/generated/page-script.ts", `export const pageScript: string = ${JSON.stringify(script)};\n`);
