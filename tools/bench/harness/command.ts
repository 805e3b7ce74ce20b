import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const inRepository = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

/** Extra certificates slow every start of Node, which would flatter a ratio of start-up times. */
export const env: NodeJS.ProcessEnv = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
const TELL_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

export interface Outcome {
  readonly stdout: string;
  readonly megabytes: number;
}

/** Runs a script in a process of its own. */
export function node(...args: string[]): Outcome {
  const options = { env, encoding: "utf8", maxBuffer: 1 << 28 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--import", TELL_MEMORY, ...args], options);
  if (status !== 0) throw new Error(`${args.join(" ")} failed:\n${stderr}`);
  return { stdout, megabytes: Number(stderr.trim().split("\n").at(-1)) / 1024 };
}

export const tailfolio = (command: string, file: string, flags: string): Outcome =>
  node(inRepository("packages/cli/bin/tailfolio.js"), command, file, ...flags.split(" "));
