import { InputError, messageOf } from "@tailfolio/core-plugin";
import { fstatSync, writeFileSync } from "node:fs";

const STANDARD_OUTPUT = 1;

/** Writes no faster than the reader reads. It ends quietly if the reader has gone, as `head` does once it has seen enough. */
export async function writeOut(chunks: Iterable<string>): Promise<void> {
  // Node's stream for a file ignores a write that was cut short, which is how a full disk first shows.
  const stats = fstatSync(STANDARD_OUTPUT);
  const isDirect = stats.isFile() || (stats.isCharacterDevice() && !process.stdout.isTTY);
  for (const chunk of chunks) {
    try {
      if (isDirect) writeFileSync(STANDARD_OUTPUT, chunk);
      else
        await new Promise<void>((done, fail) => process.stdout.write(chunk, (error) => (error ? fail(error) : done())));
    } catch (error) {
      if (hasReaderGone(error)) return;
      throw new InputError(
        `Cannot write to standard output (${messageOf(error)}), so what it holds is incomplete. Free some space, or send it elsewhere.`,
      );
    }
  }
}

const hasReaderGone = (error: unknown): boolean =>
  ["EPIPE", "ECONNRESET", "ERR_STREAM_DESTROYED"].includes((error as NodeJS.ErrnoException).code ?? "");
