import { execFile } from "node:child_process";

/** What `npm run` sets for its script would point a nested npm at the checkout. Vite sets NODE_ENV as it builds. */
const OUTER_NPM = /^(npm_(?!config_(registry|cache|userconfig|cafile|.*proxy))|INIT_CWD$|NODE_ENV$|NX_)/;

/** Runs commands in `folder`. Each resolves to its output, or rejects with it. */
export function shell(folder, extraEnv = {}) {
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([key]) => !OUTER_NPM.test(key))),
    ...extraEnv,
  };
  return (command, ...args) =>
    new Promise((resolve, reject) => {
      execFile(command, args, { cwd: folder, env, maxBuffer: 1 << 28, timeout: 600_000 }, (error, stdout, stderr) => {
        if (error)
          reject(new Error(`${command} ${args.join(" ")} failed:\n${stdout.slice(-3000)}${stderr.slice(-3000)}`));
        else resolve({ stdout, stderr });
      });
    });
}
