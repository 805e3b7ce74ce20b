// npm run examples -- [TEXT...]: the examples of the files whose path holds one of the texts, against this checkout.
// The rehearsal of a release runs them all against the packed packages.
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root, runStep } from "../bootstrap/workspace.js";
import { allExamples } from "./examples.ts";
import { runExamples } from "./run-examples.ts";

const texts = process.argv.slice(2);
const examples = allExamples().filter(
  ({ source }) => texts.length === 0 || texts.some((text) => source.includes(text)),
);
runStep("Building declarations", "nx", ["run-many", "--target", "types"]);
const project = mkdtempSync(join(tmpdir(), "tailfolio-examples-"));
try {
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  symlinkSync(join(root, "tools/docs/node_modules"), join(project, "node_modules"), "junction");
  const failures = await runExamples(project, examples);
  for (const failure of failures) console.log(`FAIL ${failure}`);
  console.log(`${examples.flatMap(({ steps }) => steps).length} examples, ${failures.length} failures`);
  process.exitCode = failures.length > 0 ? 1 : 0;
} finally {
  rmSync(project, { recursive: true, force: true });
}
