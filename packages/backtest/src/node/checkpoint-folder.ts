import { InputError, messageOf } from "@tailfolio/core-plugin";
import {
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  rmdirSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import type { Checkpoints } from "../blocks/checkpoints.js";
import type { Block } from "../blocks/job.js";
import { digest } from "../digest.js";
import { runtime } from "../runtime.js";

const CHECKPOINT_FORMAT = 1;

interface Saved {
  readonly format: number;
  /** The earliest files have none. */
  readonly runtime?: string;
  readonly checksum: string;
  readonly block: Block;
}

export interface CheckpointFolder extends Checkpoints {
  /** Removes the checkpoints of the studies that used this object, once their results are safe. Others stay. */
  clear(): void;
}

/**
 * Keeps each finished block as a file under `folder`. Other data, options, versions or plugin code give another
 * subfolder, so their blocks are never mixed. A block from another runtime is computed again, and `log` is told.
 */
export function checkpointFolder(folder: string, log?: (message: string) => void): CheckpointFolder {
  const opened: string[] = [];
  const strangers = new Set<string>();
  const load = (path: string): Block | undefined => {
    const { block, runtime: origin = runtime() } = readBlock(path) ?? {};
    if (origin === runtime()) return block;
    if (!strangers.has(origin)) log?.(`Checkpoints from ${origin} are computed again, since this is ${runtime()}.`);
    strangers.add(origin);
    return undefined;
  };
  return {
    clear() {
      for (const own of opened.splice(0)) rmSync(own, { recursive: true, force: true });
      if (existsSync(folder) && readdirSync(folder).length === 0) rmdirSync(folder);
    },
    open({ fingerprint, plugins, shipment }) {
      if (!shipment)
        throw new InputError(
          "Checkpoints tell models apart by name, so each model must come from a plugin, with plain options.",
          { code: "unnamed-model" },
        );
      // A local plugin changes without a new version number.
      const code = plugins.flatMap(({ module }) =>
        module?.startsWith("file:") ? [readFileSync(new URL(module))] : [],
      );
      const own = join(folder, digest(fingerprint, ...code).slice(0, 20));
      opened.push(own);
      const pathOf = (key: string): string => join(own, `${key.slice(0, 20)}.json`);
      return { load: (key) => load(pathOf(key)), save: (key, block) => writeBlock(own, pathOf(key), block) };
    },
  };
}

/** A file that is missing or damaged only means that its block is computed again. */
function readBlock(path: string): Saved | undefined {
  try {
    const saved = JSON.parse(readFileSync(path, "utf8")) as Saved;
    return saved.format === CHECKPOINT_FORMAT && saved.checksum === digest(JSON.stringify(saved.block))
      ? saved
      : undefined;
  } catch {
    return undefined;
  }
}

function writeBlock(folder: string, path: string, block: Block): void {
  const text = JSON.stringify(block);
  const partial = `${path}.${process.pid}.partial`;
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(
      partial,
      `{"format":${CHECKPOINT_FORMAT},"runtime":${JSON.stringify(runtime())},"checksum":"${digest(text)}","block":${text}}`,
    );
    renameSync(partial, path);
  } catch (error) {
    if (existsSync(partial)) rmSync(partial);
    throw new InputError(
      `Cannot write a checkpoint in ${folder}: ${messageOf(error)}. Choose a folder that can be written to.`,
      { code: "bad-option", options: ["out"], cause: error },
    );
  }
}
