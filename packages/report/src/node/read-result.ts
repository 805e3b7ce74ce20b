import { InputError, messageOf } from "@tailfolio/core-plugin";
import { decodeUnicode } from "@tailfolio/data";
import { closeSync, openSync, readFileSync, readSync, statSync } from "node:fs";
import { parseChunks } from "../json/read.js";
import { checkResult, parsingJson } from "../parse.js";
import type { AnyResult, Result } from "../results.js";

const CHUNK_BYTES = 1 << 20;
/** A larger file is parsed as it is read. */
const WHOLE_BYTES = 16 << 20;

/**
 * A result that was saved by `--out` or `--json`, of any size. Ask for `AnyResult` if it may be one of `test-var`.
 * @throws InputError if the file is missing, damaged or of a later format.
 */
export async function readResult<Kind extends AnyResult = Result>(path: string): Promise<Kind> {
  try {
    return checkResult(readJson(path)) as Kind;
  } catch (error) {
    const absent = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw new InputError(`${path}: ${absent ? "There is no such file. Check the path." : messageOf(error)}`, {
      cause: error,
    });
  }
}

export function readJson(path: string): unknown {
  const stats = statSync(path);
  const isSmall = stats.isFile() && stats.size <= WHOLE_BYTES;
  return parsingJson(() => (isSmall ? JSON.parse(decodeUnicode(readFileSync(path))) : parseChunks(textOf(path))));
}

/** Each chunk is valid only until the next is asked for. */
export function* bytesOf(path: string): Generator<Uint8Array> {
  const file = openSync(path, "r");
  try {
    const buffer = new Uint8Array(CHUNK_BYTES);
    for (let length; (length = readSync(file, buffer)) > 0;) yield buffer.subarray(0, length);
  } finally {
    closeSync(file);
  }
}

function* textOf(path: string): Generator<string> {
  let decoder: TextDecoder | undefined;
  const decode = (bytes?: Uint8Array): string => {
    try {
      return decoder?.decode(bytes, { stream: bytes !== undefined }) ?? "";
    } catch {
      throw new InputError("This is not Unicode text. Save it as UTF-8.");
    }
  };
  for (const bytes of bytesOf(path)) {
    // JSON starts with an ASCII sign, so UTF-16 shows in the first two bytes, with or without its mark.
    const [first, second] = bytes;
    const encoding = first === 0xfe || first === 0 ? "utf-16be" : first === 0xff || second === 0 ? "utf-16le" : "utf-8";
    decoder ??= new TextDecoder(encoding, { fatal: true });
    yield decode(bytes);
  }
  yield decode();
}
