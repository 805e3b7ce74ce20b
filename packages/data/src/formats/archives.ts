import { InputError, isTailfolioError, messageOf, suggest } from "@tailfolio/core-plugin";
import { checkLimit } from "../limits.js";
import { listOf } from "../notes.js";
import { concatenate } from "./encoding.js";
import { crc32, zipChecksums } from "./zip-checksums.js";

/** Deflate cannot shrink data further than this. */
const BEST_COMPRESSION = 1032;

/** Turns a library's complaint about a broken file into ours. */
export async function unlessDamaged<Result>(kind: string, read: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    if (isTailfolioError(error)) throw error;
    throw new InputError(`The ${kind} cannot be read (${messageOf(error)}). Download or save it again.`, {
      code: "unreadable-file",
      cause: error,
    });
  }
}

/** `inflate`, if given, is tried first: it may be faster than the stream, but must give up past the size it is told. */
export function gunzip(bytes: Uint8Array, inflate?: (size: number) => Uint8Array | undefined): Promise<Uint8Array> {
  return unlessDamaged("gzip file", async () => {
    // The trailer's size allows a quick refusal; since it may be wrong, the output is counted as well.
    const declared = new DataView(bytes.buffer, bytes.byteOffset + bytes.length - 4).getUint32(0, true);
    if (declared <= BEST_COMPRESSION * bytes.length) checkLimit("bytes", declared);
    const whole = declared <= BEST_COMPRESSION * bytes.length ? inflate?.(declared) : undefined;
    if (whole) return whole;
    const reader = new Blob([bytes as BlobPart]).stream().pipeThrough(new DecompressionStream("gzip")).getReader();
    const chunks: Uint8Array[] = [];
    for (let size = 0, next = await reader.read(); !next.done; next = await reader.read()) {
      checkLimit("bytes", (size += next.value.length));
      chunks.push(next.value);
    }
    return concatenate(chunks);
  });
}

export interface ZipEntry {
  readonly name: string;
  readonly originalSize: number;
  readonly checksum: number;
}

/** The files in a zip archive, without unpacking them, and without those that operating systems add. */
export async function zipEntries(bytes: Uint8Array): Promise<ZipEntry[]> {
  const { unzipSync } = await import("fflate");
  const entries: ZipEntry[] = [];
  await unlessDamaged("zip file", () => {
    const checksums = zipChecksums(bytes);
    unzipSync(bytes, { filter: (entry) => (entries.push({ ...entry, checksum: checksums[entries.length] }), false) });
  });
  return entries.filter(({ name }) => !/\/$|(^|\/)(\.|__MACOSX\/|Thumbs\.db$)/.test(name));
}

export function chooseEntry(entries: readonly ZipEntry[], wanted: string | undefined): ZipEntry {
  const names = entries.map(({ name }) => name);
  if (wanted !== undefined && names.includes(wanted)) return entries[names.indexOf(wanted)];
  const tables = entries.filter(({ name }) => !/(^|\/)(readme|licen[cs]e)[^/]*$|\.(pdf|md|html?)$/i.test(name));
  if (tables.length === 1) return tables[0];
  if (tables.length === 0)
    throw new InputError("The zip file holds no table. Give one that holds a CSV file.", { code: "unreadable-file" });
  if (wanted !== undefined)
    throw new InputError(`The zip file has no "${wanted}". ${suggest(wanted, names)}`, {
      code: "bad-option",
      options: ["sheet"],
    });
  throw new InputError(`The zip file holds ${listOf(names)}. Choose one, or unpack it and give the files.`, {
    code: "ambiguous-data",
    options: ["sheet"],
  });
}

export async function unzipEntry(bytes: Uint8Array, entry: ZipEntry): Promise<Uint8Array> {
  checkLimit("bytes", entry.originalSize);
  const { unzipSync } = await import("fflate");
  return unlessDamaged("zip file", () => {
    const unpacked = unzipSync(bytes, { filter: ({ name }) => name === entry.name })[entry.name];
    if (crc32(unpacked) !== entry.checksum) throw new Error(`the checksum of ${entry.name} is wrong`);
    return unpacked;
  });
}
