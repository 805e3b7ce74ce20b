// Times one of our workloads in a process of its own, so that its peak memory and its compiled code are its own.
import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { loadWorkloads } from "./workloads.js";

const script = fileURLToPath(import.meta.url);
const BUDGET_SECONDS = 2;

export async function measureOurs(id, folder, size) {
  const args = [...process.execArgv, script, JSON.stringify({ id, folder, size })];
  return JSON.parse((await promisify(execFile)(process.execPath, args, { maxBuffer: 1 << 30 })).stdout);
}

/** The median over as many runs as fit the budget: the same rule as the peers' helpers follow. */
export async function medianTime(run, budget = BUDGET_SECONDS) {
  const times = [];
  let answer;
  for (let spent = 0; times.length === 0 || spent < budget; spent += times.at(-1)) {
    const start = performance.now();
    answer = await run();
    times.push((performance.now() - start) / 1000);
  }
  return { seconds: times.sort((a, b) => a - b)[(times.length - 1) >> 1], answer };
}

async function main({ id, folder, size }) {
  const workload = (await loadWorkloads()).find((candidate) => candidate.id === id);
  const { run, input } = await workload.prepare(folder, size);
  const { seconds, answer } = await medianTime(run, workload.once ? 0 : undefined);
  const megabytes = workload.megabytesOf?.(answer) ?? process.resourceUsage().maxRSS / 1024;
  const result = {
    seconds: workload.secondsOf?.(answer) ?? seconds / (workload.units ?? 1),
    megabytes,
    answer,
    input: size ? undefined : input,
  };
  process.stdout.write(JSON.stringify(result, (_, value) => (ArrayBuffer.isView(value) ? Array.from(value) : value)));
}

if (process.argv[1] === script) void main(JSON.parse(process.argv[2]));
