import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const folder = fileURLToPath(new URL("../peers", import.meta.url));
const NOT_INSTALLED = /ModuleNotFoundError.*|there is no package called.*/;

/** Runs a Python or R script that reads `input` as JSON and prints `{ seconds, answer }`. */
export function measurePeer({ script }, input) {
  const command = script.endsWith(".R") ? (process.env.RSCRIPT ?? "Rscript") : (process.env.PYTHON ?? "python3");
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };
  const run = spawnSync(command, [script], {
    cwd: folder,
    env,
    input: JSON.stringify(input),
    encoding: "utf8",
    maxBuffer: 1 << 30,
  });
  if (run.error?.code === "ENOENT") return { missing: `${command} is not installed` };
  const missing = run.status !== 0 && NOT_INSTALLED.exec(run.stderr);
  if (missing) return { missing: missing[0] };
  if (run.status !== 0) throw new Error(`${script} failed:\n${run.stderr}`);
  return JSON.parse(run.stdout.trim().split("\n").at(-1));
}
