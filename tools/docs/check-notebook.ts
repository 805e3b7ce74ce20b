// Runs the Python of docs/notebook.md against this checkout. It needs pandas; PYTHON names the interpreter.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { root } from "../bootstrap/workspace.js";

const CHECKS = `
assert abs(weights.sum() - 1) < 1e-9 and weights.max() <= 0.3 + 1e-9 and list(weights.index) == list(prices.columns)
assert returns.index[-1] == prices.index[-1]
assert abs((1 + returns.iloc[:, 0]).prod() - study["strategies"][0]["metrics"]["finalWealth"]) < 1e-9
`;

const code = /```python\n([^]*?)```/.exec(readFileSync(join(root, "docs/notebook.md"), "utf8"))?.[1];
assert.ok(code, "docs/notebook.md has no Python.");
const folder = mkdtempSync(join(tmpdir(), "tailfolio-notebook-"));
try {
  const launcher = join(root, "packages/cli/bin/tailfolio.js");
  symlinkSync(launcher, join(folder, "tailfolio"));
  const options = { cwd: folder, env: { ...process.env, PATH: `${folder}${delimiter}${process.env.PATH}` } };
  writeFileSync(join(folder, "prices.csv"), execFileSync(process.execPath, [launcher, "example-data"]));
  execFileSync(process.env.PYTHON ?? "python3", ["-c", code + CHECKS], { ...options, stdio: "inherit" });
} finally {
  rmSync(folder, { recursive: true, force: true });
}
