// Builds the workbench twice from one source: app/served/, whose solvers load when first needed, and app/workbench.html,
// one file that works from disk.
import { pageAssets } from "@tailfolio/report";
import { type BuildOptions, build } from "esbuild";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { licencesOf } from "../../tools/build/licences.ts";

const OFFLINE_POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; worker-src blob:; style-src 'unsafe-inline'; " +
  "img-src data:; base-uri 'none'; form-action 'none'";

const shared = {
  bundle: true,
  minify: true,
  target: "es2022",
  metafile: true,
  legalComments: "none",
  logLevel: "error",
  tsconfigRaw: { compilerOptions: { jsx: "react-jsx", jsxImportSource: "preact" } },
} satisfies BuildOptions;
// Otherwise zod tries whether it may compile code, and the browser reports a breach of the page's policy.
const banner = { js: "globalThis.__zod_globalConfig ??= { jitless: true };" };
const worker = { ...shared, banner, entryPoints: ["src/engine/worker.ts"] };

rmSync("app", { recursive: true, force: true });
mkdirSync("app/served", { recursive: true });
const [page, style, whole] = await Promise.all([
  build({ ...shared, entryPoints: ["src/ui/main.tsx"], write: false }),
  build({ ...shared, entryPoints: ["src/ui/style.css"], write: false }),
  build({ ...worker, write: false, define: { "import.meta.url": '""' } }),
  build({ ...worker, format: "esm", splitting: true, outdir: "app/served", chunkNames: "part-[hash]" }),
]);
const report = await pageAssets();
// Some of our own packages have libraries copied into their code, with the licences beside it.
const ours = new Set(Object.keys(whole.metafile.inputs).flatMap((path) => /^\.\.\/[\w-]+\/dist\//.exec(path) ?? []));
const copied = [...ours]
  .sort()
  .map((folder) => `${folder}LICENSES.txt`)
  .filter((path) => existsSync(path));
const licences = [
  licencesOf([page.metafile, whole.metafile]),
  ...copied.map((path) => readFileSync(path, "utf8")),
].join("\n\n");
const [script, css] = [`${report.script}\n${page.outputFiles[0].text}`, report.style + style.outputFiles[0].text];

const html = (head: string, body: string): string => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Tailfolio workbench</title>
<link rel="icon" href="data:,">
${head}
</head>
<body>
<noscript>The workbench needs JavaScript.</noscript>
<div id="app"></div>
${body}
</body>
</html>
`;

/** Inside a script element these would end it or hide its end. Code has them only in strings and patterns. */
const inline = (code: string): string => code.replace(/<(?=\/script|!--|script)/gi, "\\x3c");

writeFileSync("app/served/app.js", script);
writeFileSync("app/served/app.css", css);
writeFileSync("app/served/licences.txt", licences);
writeFileSync(
  "app/served/index.html",
  html('<link rel="stylesheet" href="app.css">', '<script src="app.js"></script>'),
);
writeFileSync(
  "app/workbench.html",
  html(
    `<meta http-equiv="Content-Security-Policy" content="${OFFLINE_POLICY}">\n<style>${css}</style>`,
    [
      `<script type="text/plain" id="worker">${inline(whole.outputFiles[0].text)}</script>`,
      `<script>${inline(script)}</script>`,
      `<script type="text/plain" id="licences">${inline(licences)}</script>`,
    ].join("\n"),
  ),
);
