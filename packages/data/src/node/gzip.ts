import type { Reader } from "@tailfolio/core-plugin";
import { gunzipSync } from "node:zlib";
import { gunzip } from "../formats/archives.js";
import { startsWith } from "../formats/encoding.js";

/** Unpacks into one buffer, where the stream that a browser needs passes on many small ones. */
export const nodeGzip: Reader = {
  recognises: ({ bytes }) => startsWith(bytes, 0x1f, 0x8b),
  async read({ name, bytes }) {
    const inflate = (size: number): Uint8Array | undefined => {
      try {
        const { buffer, byteOffset, length } = gunzipSync(bytes, { chunkSize: size + 64, maxOutputLength: size + 64 });
        return new Uint8Array(buffer, byteOffset, length);
      } catch {
        // The stream reads a file of several parts, and says what is wrong with a damaged one.
        return undefined;
      }
    };
    return { file: { name: name.replace(/\.gz$/i, ""), bytes: await gunzip(bytes, inflate) } };
  },
};
