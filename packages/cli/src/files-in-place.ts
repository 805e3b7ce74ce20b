// Changes to a file that a user keeps, which a failure, a signal or a second run must not damage.
import { InputError, messageOf } from "@tailfolio/core-plugin";
import {
  closeSync,
  existsSync,
  fsyncSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { uninterrupted } from "./interruption.js";

/** Through a temporary file, so that the earlier content survives a failure. `what` names the content. */
export function replaceFile(path: string, content: string | Uint8Array, what: string): Promise<void> {
  return uninterrupted(() => {
    const target = existsSync(path) ? realpathSync(path) : path;
    const temporary = `${target}.${process.pid}.tmp`;
    try {
      const file = openSync(temporary, "w", statSync(target, { throwIfNoEntry: false })?.mode);
      try {
        writeFileSync(file, content);
        fsyncSync(file);
      } finally {
        closeSync(file);
      }
      renameSync(temporary, target);
    } catch (error) {
      rmSync(temporary, { force: true });
      throw new InputError(`Cannot save ${what} to ${path}: ${messageOf(error)}.`, { cause: error });
    }
  });
}

/** The work under a lock takes a fraction of a second, so an older one was left by a run that was killed. */
const STALE_MS = 20_000;

function isAbandoned(lock: string): boolean {
  try {
    if (Date.now() - statSync(lock).mtimeMs > STALE_MS) return true;
    process.kill(Number(readFileSync(lock, "utf8")) || process.pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

/** Runs `work` while no other run is changing the file. */
export async function whileLocked<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  const lock = `${path}.lock`;
  for (;;) {
    try {
      writeFileSync(lock, String(process.pid), { flag: "wx" });
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST")
        throw new InputError(`Cannot change ${path}: ${messageOf(error)}.`, { cause: error });
      if (isAbandoned(lock)) rmSync(lock, { force: true });
      else await sleep(50);
    }
  }
  return uninterrupted(() => work().finally(() => rmSync(lock, { force: true })));
}
