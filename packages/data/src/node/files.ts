import { InputError, messageOf } from "@tailfolio/core-plugin";
import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { concatenate } from "../formats/encoding.js";
import { checkLimit } from "../limits.js";

export const STANDARD_INPUT = "-";

const REMEDIES: Readonly<Record<string, string>> = {
  ENOENT: "There is no such file. Check the path.",
  ENOTDIR: "There is no such file. Check the path.",
  EISDIR: "This is a folder. Name the files in it, as in folder/*.csv.",
  EACCES: "You may not read this file. Change its permissions.",
};

/** A file, a pipe or standard input. Its size is checked before it is read, or as it arrives. */
export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    if (path === STANDARD_INPUT) {
      if (process.stdin.isTTY)
        throw new InputError("Nothing is piped to standard input. Pipe a table, or name a file.", {
          code: "unreadable-file",
        });
      return await drain(process.stdin);
    }
    const status = await stat(path);
    if (!status.isFile()) return await drain(createReadStream(path));
    checkLimit("bytes", status.size);
    const buffer = await readFile(path);
    return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
  } catch (error) {
    const remedy = REMEDIES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
    throw new InputError(`${path}: ${remedy}`, { code: "unreadable-file", cause: error });
  }
}

async function drain(stream: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    checkLimit("bytes", (size += chunk.length));
    chunks.push(chunk);
  }
  return concatenate(chunks);
}
