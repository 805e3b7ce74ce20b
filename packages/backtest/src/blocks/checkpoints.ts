import type { Work } from "./executor.js";
import type { Block } from "./job.js";

/** Keeps finished blocks, so that an interrupted study resumes. */
export interface Checkpoints {
  /** The blocks of this work, and of no other. */
  open(work: Work): BlockStore | Promise<BlockStore>;
}

export interface BlockStore {
  /** `key` is a digest in hexadecimal. */
  load(key: string): Block | undefined | Promise<Block | undefined>;
  save(key: string, block: Block): void | Promise<void>;
}
