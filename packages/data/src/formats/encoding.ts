import { InputError } from "@tailfolio/core-plugin";
import { checkLimit } from "../limits.js";
import { type Note, info, quoted } from "../notes.js";

const CHUNK = 1 << 24;

export function startsWith(bytes: Uint8Array, ...signature: readonly number[]): boolean {
  return signature.every((byte, i) => bytes[i] === byte);
}

export function concatenate(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0];
  const whole = new Uint8Array(chunks.reduce((total, chunk) => total + chunk.length, 0));
  chunks.reduce((offset, chunk) => (whole.set(chunk, offset), offset + chunk.length), 0);
  return whole;
}

/** Text in any encoding as UTF-8 without a byte-order mark. */
export function toUtf8(bytes: Uint8Array, given: string | undefined, note: Note): Uint8Array {
  if (startsWith(bytes, 0xef, 0xbb, 0xbf)) return bytes.subarray(3);
  const encoding = markedEncoding(bytes) ?? given;
  if (encoding === "utf-8") return bytes;
  if (encoding !== undefined) return transcode(bytes, encoding);
  if (isBinary(bytes)) {
    throw new InputError(
      "This is not text, a workbook, or a gzip or zip file. Export the table as CSV, or load a plugin that reads its format.",
      { code: "unreadable-file", options: ["plugin"] },
    );
  }
  if (isAscii(bytes) || isUtf8(bytes)) return bytes;
  if (isMostlyUtf8(bytes)) {
    note(
      "The text was read as UTF-8, though some of its bytes are not. If names look wrong, give its encoding.",
      info("file-format", "encoding"),
    );
    return bytes;
  }
  note(
    "The text is not UTF-8 and was read as windows-1252. If names look wrong, give its encoding.",
    info("file-format", "encoding"),
  );
  return transcode(bytes, "windows-1252");
}

export function isBinary(bytes: Uint8Array): boolean {
  return !markedEncoding(bytes) && bytes.subarray(0, 4096).some((byte) => byte < 9);
}

/** How a text begins, after any blanks. */
export function openingOf(bytes: Uint8Array): string {
  return new TextDecoder(markedEncoding(bytes)).decode(bytes.subarray(0, 1024)).trimStart();
}

/** UTF-8, or the UTF-16 that PowerShell writes. For a study or a result, in which a guessed code page would change names. */
export function decodeUnicode(bytes: Uint8Array): string {
  try {
    return new TextDecoder(markedEncoding(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw new InputError("This is not Unicode text. Save it as UTF-8.", { code: "unreadable-file" });
  }
}

/** UTF-16 shows in its byte-order mark, or in the zero half of every ASCII character. */
function markedEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, 0xff, 0xfe)) return "utf-16le";
  if (startsWith(bytes, 0xfe, 0xff)) return "utf-16be";
  const zeros = [0, 0];
  const sample = bytes.subarray(0, 1024);
  sample.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  if (Math.max(...zeros) <= sample.length / 4 || Math.min(...zeros) > sample.length / 32) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function* decoded(bytes: Uint8Array, decoder: TextDecoder): Generator<string> {
  for (let start = 0; start < bytes.length; start += CHUNK)
    yield decoder.decode(bytes.subarray(start, start + CHUNK), { stream: true });
  yield decoder.decode();
}

/** Four bytes at a time, which is many times faster than decoding. */
function isAscii(bytes: Uint8Array): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let bits = 0;
  let i = 0;
  for (const last = bytes.length - 4; i <= last; i += 4) bits |= view.getInt32(i, true);
  for (; i < bytes.length; i++) bits |= bytes[i];
  return (bits & 0x80808080) === 0;
}

function isUtf8(bytes: Uint8Array): boolean {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  try {
    for (let start = 0, end = 0; start < bytes.length; start = end) {
      // Chunks end between characters, since a decoder that streams is several times slower.
      for (end = start + CHUNK; (bytes[end] & 0xc0) === 0x80;) end++;
      decoder.decode(bytes.subarray(start, end));
    }
    return true;
  } catch {
    return false;
  }
}

/** Text in a legacy code page forms valid UTF-8 sequences only by accident. */
function isMostlyUtf8(bytes: Uint8Array): boolean {
  const sample = new TextDecoder().decode(bytes.subarray(0, 1 << 20));
  const count = (pattern: RegExp): number => sample.match(pattern)?.length ?? 0;
  return count(/[\u0080-\uFFFC]/g) > 4 * count(/\uFFFD/g);
}

function transcode(bytes: Uint8Array, encoding: string): Uint8Array {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding);
  } catch {
    throw new InputError(`There is no encoding ${quoted(encoding)}. Give a name such as windows-1250 or shift_jis.`, {
      code: "bad-option",
      options: ["encoding"],
    });
  }
  const encoder = new TextEncoder();
  const utf8 = concatenate(Array.from(decoded(bytes, decoder), (text) => encoder.encode(text)));
  checkLimit("bytes", utf8.length);
  return utf8;
}
