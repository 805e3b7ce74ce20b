// Plain JavaScript, since it runs before anything is installed.
import { spawnSync } from "node:child_process";

/**
 * One argument, as text that cmd.exe and then the program read back unchanged. A doubled quote keeps cmd.exe inside the
 * quotes, where only a percent sign is special: an empty substring of a variable follows each, so that it starts no name.
 * @param {string} argument
 */
export function quoteForWindows(argument) {
  if (/[\r\n]/.test(argument)) throw new Error("An argument cannot hold a line break on Windows.");
  if (/^[\w@./:-]+$/.test(argument)) return argument;
  const escaped = argument
    .replace(/(\\+)(?="|$)/g, "$1$1")
    .replaceAll('"', '""')
    .replaceAll("%", "%%cd:~,%");
  return `"${escaped}"`;
}

/**
 * Runs a program from the PATH. On Windows, npm and its kin are batch files, which need a shell.
 * @param {string} command
 * @param {readonly string[]} args
 * @param {import("node:child_process").SpawnSyncOptions} options
 */
export function spawnProgram(command, args, options) {
  return process.platform === "win32"
    ? spawnSync([command, ...args.map(quoteForWindows)].join(" "), { ...options, shell: true })
    : spawnSync(command, args, options);
}
