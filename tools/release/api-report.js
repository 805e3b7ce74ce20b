// Writes each package's public API to its api.md, so that a break shows in a diff. With --check, it only compares.
import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { root, runStep } from "../bootstrap/workspace.js";
import { manifestOf, packageFolders } from "./tarballs.js";

const printer = ts.createPrinter({ removeComments: true });
const parse = (path) => ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest);

function exportedNames(path) {
  const lists = parse(path).statements.filter(ts.isExportDeclaration);
  return lists.flatMap(({ exportClause }) => exportClause.elements.map(({ name }) => name.text)).sort();
}

/** Also those that are not exported by name, since exported ones are built from them. */
function declarations(dist) {
  const files = readdirSync(dist)
    .filter((name) => name.endsWith(".d.ts"))
    .map((name) => parse(join(dist, name)));
  const named = files.flatMap((file) =>
    file.statements
      .filter((statement) => !ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement))
      .map((statement) => [
        (statement.name ?? statement.declarationList.declarations[0].name).text,
        printer.printNode(ts.EmitHint.Unspecified, statement, file).replace(/^declare /, ""),
      ]),
  );
  return named.sort(([a], [b]) => (a < b ? -1 : Number(a > b))).map(([, text]) => text);
}

function report(folder) {
  const { name, exports } = manifestOf(folder);
  const home = join(root, "packages", folder);
  const entries = Object.entries(exports).filter(([, target]) => target.import);
  const lists = entries.map(
    ([path, target]) =>
      `## ${name}${path.slice(1)}\n\n${exportedNames(join(home, target.import.types))
        .map((item) => `- ${item}`)
        .join("\n")}\n`,
  );
  const code = declarations(join(home, "dist")).join("\n");
  if (/[:<,|(=>] ?any\b/.test(code)) throw new Error(`${name} has \`any\` in a public type.`);
  return [
    `# The public API of ${name}\n\nWritten by \`npm run api\`.\n`,
    ...lists,
    `## Declarations\n\n\`\`\`ts\n${code}\n\`\`\`\n`,
  ].join("\n");
}

runStep("Building declarations", "nx", ["run-many", "--target", "types"]);
for (const folder of packageFolders()) {
  const path = join(root, "packages", folder, "api.md");
  const text = report(folder);
  if (!process.argv.includes("--check")) writeFileSync(path, text);
  else if (!existsSync(path) || readFileSync(path, "utf8") !== text) {
    console.error(
      `The public API of packages/${folder} has changed. If that is meant, run "npm run api" and commit api.md.`,
    );
    process.exitCode = 1;
  }
}
