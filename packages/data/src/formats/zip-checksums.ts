// fflate unpacks a zip file without looking at its checksums. The layout is that of PKWARE's APPNOTE, section 4.3.

const END_OF_DIRECTORY = 0x06054b50;
const ZIP64_LOCATOR = 0x07064b50;
const DIRECTORY_ENTRY = 0x02014b50;

/** The CRC-32 of each file, in the order of the archive's directory. */
export function zipChecksums(bytes: Uint8Array): number[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const word = (at: number): number => view.getUint32(at, true);
  const half = (at: number): number => view.getUint16(at, true);
  let end = bytes.length - 22;
  while (word(end) !== END_OF_DIRECTORY) end--;
  let at = end >= 20 && word(end - 20) === ZIP64_LOCATOR ? word(word(end - 12) + 48) : word(end + 16);
  const checksums: number[] = [];
  for (; word(at) === DIRECTORY_ENTRY; at += 46 + half(at + 28) + half(at + 30) + half(at + 32))
    checksums.push(word(at + 16));
  return checksums;
}

let tables: Int32Array | undefined;

/** The remainders of each byte followed by up to three zero bytes, so that four bytes are taken at a time. */
function crcTables(): Int32Array {
  const remainders = new Int32Array(1024);
  for (let k = 0; k < remainders.length; k++) {
    let crc = k < 256 ? k : remainders[k - 256];
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    remainders[k] = crc;
  }
  return remainders;
}

export function crc32(bytes: Uint8Array): number {
  const table = (tables ??= crcTables());
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let crc = -1;
  let k = 0;
  for (; k + 4 <= bytes.length; k += 4) {
    crc ^= view.getInt32(k, true);
    crc =
      table[768 + (crc & 255)] ^
      table[512 + ((crc >>> 8) & 255)] ^
      table[256 + ((crc >>> 16) & 255)] ^
      table[crc >>> 24];
  }
  for (; k < bytes.length; k++) crc = (crc >>> 8) ^ table[(crc ^ bytes[k]) & 255];
  return ~crc >>> 0;
}
