import type { FileContents, InputFile, Reader } from "../contract/reader.js";
import { isTailfolioError, messageOf } from "../errors.js";
import { type Check, demand, demandSame, listChecks } from "./check.js";

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

/** Files that a reader of another format must leave alone, since a plugin's readers are asked first. */
const OTHERS: readonly InputFile[] = [
  { name: "prices.csv", bytes: encode("date,A,B\n2024-01-30,100,50\n2024-01-31,101,49\n") },
  { name: "prices.json", bytes: encode('[{"date":"2024-01-30","A":100},{"date":"2024-01-31","A":101}]') },
  { name: "picture.png", bytes: Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, 0, 0, 0, 13) },
];

/** The contract's rules for a reader. Those on reading need its `example`. */
export function readerChecks(reader: Reader): Check[] {
  const read = async (file: InputFile): Promise<FileContents> => reader.read(file, { note: () => undefined });
  const example = async (): Promise<InputFile> => {
    demand(reader.example, "Give the reader an `example`, a small file in its format, so that reading can be checked.");
    const { name, bytes } = await reader.example();
    return { name, bytes: Uint8Array.from(bytes) };
  };
  return listChecks({
    async "answers yes or no for any file"() {
      for (const file of [...OTHERS, { name: "", bytes: new Uint8Array(0) }, { name: "a", bytes: encode("a") }])
        demand(typeof (await reader.recognises(file)) === "boolean", "`recognises` must give true or false.");
    },
    async "leaves other formats alone"() {
      const extension = (await example()).name.replace(/^.*\./, ".");
      for (const file of OTHERS.filter(({ name }) => !name.endsWith(extension)))
        demand(!(await reader.recognises(file)), `It claims ${file.name}, which is in another format.`);
    },
    async "recognises its example and finds a table in it"() {
      const file = await example();
      demand(await reader.recognises(file), "It does not recognise its own example.");
      const contents = await read(file);
      const cells = cellsOf(contents);
      if ("file" in contents) return demand(contents.file.bytes.length > 0, "The file that it unpacked is empty.");
      demand(cells.length >= 2, "The example must give at least two rows.");
      const odd = cells.flat().find((cell) => !isCell(cell));
      demand(odd === undefined, `It gave the cell ${String(odd)}. Give text, a finite number, a valid Date, or null.`);
      demand(/\d/.test(cells.join()), "The example's table holds no number.");
    },
    async "is deterministic and leaves the bytes alone"() {
      const file = await example();
      const first = JSON.stringify(cellsOf(await read(file)));
      demandSame("It wrote to the file's bytes.", file.bytes, (await example()).bytes);
      demand(JSON.stringify(cellsOf(await read(file))) === first, "The same file gave other cells the second time.");
    },
    async "reads bytes that are part of a larger buffer"() {
      const file = await example();
      const padded = new Uint8Array(file.bytes.length + 16).fill(255);
      padded.set(file.bytes, 8);
      const part = { name: file.name, bytes: padded.subarray(8, -8) };
      const isSame = async (): Promise<boolean> =>
        JSON.stringify(cellsOf(await read(part))) === JSON.stringify(cellsOf(await read(file)));
      demand(await isSame().catch(() => false), "It reads `bytes.buffer` without `byteOffset` and `length`.");
    },
    async "refuses a damaged file with an InputError"() {
      const { name, bytes } = await example();
      for (const length of [bytes.length >> 2, bytes.length >> 1, bytes.length - 3]) {
        const file = { name, bytes: bytes.slice(0, length) };
        if (!(await reader.recognises(file))) continue;
        await read(file).catch((error: unknown) =>
          demand(isTailfolioError(error), `A file that was cut short gave "${messageOf(error)}". Throw an InputError.`),
        );
      }
    },
  });
}

function isCell(cell: unknown): boolean {
  if (cell instanceof Date) return !Number.isNaN(cell.getTime());
  return cell == null || typeof cell === "string" || (typeof cell === "number" && Math.abs(cell) !== Infinity);
}

function cellsOf(contents: FileContents): unknown[][] {
  demand(
    typeof contents === "object" && contents !== null && ["rows", "grid", "file"].some((key) => key in contents),
    "`read` must give { rows }, { grid } or { file }.",
  );
  if ("rows" in contents) return Array.from(contents.rows, (row) => Array.from(row));
  if ("file" in contents) return [Array.from(contents.file.bytes)];
  const { grid } = contents;
  return Array.from({ length: grid.rows }, (_, row) =>
    Array.from({ length: grid.width(row) }, (_, column) => grid.text(row, column)),
  );
}
