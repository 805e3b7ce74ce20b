import {
  type Cell,
  type Definition,
  type InputFile,
  InputError,
  type Reader,
  defineReader,
} from "@tailfolio/core-plugin";
import { checkLimit } from "../limits.js";
import { info } from "../notes.js";
import { type ZipEntry, chooseEntry, gunzip, unzipEntry, zipEntries } from "./archives.js";
import { DelimitedGrid } from "./delimited.js";
import { findDelimiter } from "./delimiter.js";
import { isBinary, openingOf, startsWith, toUtf8 } from "./encoding.js";
import { parseJson, rowsOf } from "./json.js";
import { readParquet, writeParquet } from "./parquet.js";
import { readWorkbook, writeWorkbook } from "./workbook.js";

const EXAMPLE = [
  ["date", "A", "B"],
  ["2024-01-30", 100, 50],
  ["2024-01-31", 101, 49],
];
const exampleText = (): Uint8Array => new TextEncoder().encode(EXAMPLE.join("\n"));

const isZip = (bytes: Uint8Array): boolean => startsWith(bytes, 0x50, 0x4b) && bytes[2] < 9;
const isJson = (bytes: Uint8Array): boolean => /^(\{\s*["}]|\[\s*[[\]{"\d-])/.test(openingOf(bytes));
const isWorkbookPart = ({ name }: ZipEntry): boolean => /^(xl\/workbook\.|content\.xml$)/.test(name);

const workbook = defineReader({
  name: "workbook",
  description: "A sheet of an xlsx, xls or ods workbook; needs the optional package @e965/xlsx",
  create: () => ({
    recognises: async ({ bytes }) =>
      startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0) ||
      (isZip(bytes) && (await zipEntries(bytes).catch(() => [])).some(isWorkbookPart)),
    async read({ bytes }, { sheet, note }) {
      const parts = isZip(bytes) ? await zipEntries(bytes) : [];
      checkLimit(
        "documentBytes",
        parts.reduce((total, part) => total + part.originalSize, 0),
      );
      // The workbook's library does not check the parts' checksums either.
      for (const part of parts) await unzipEntry(bytes, part);
      return { grid: await readWorkbook(bytes, sheet, note) };
    },
    example: async (): Promise<InputFile> => ({ name: "example.xlsx", bytes: await writeWorkbook(EXAMPLE) }),
  }),
});

const gzip = defineReader({
  name: "gzip",
  description: "A file of any other format, packed by gzip",
  create: () => ({
    recognises: ({ bytes }) => startsWith(bytes, 0x1f, 0x8b),
    read: async ({ name, bytes }) => ({ file: { name: name.replace(/\.gz$/i, ""), bytes: await gunzip(bytes) } }),
    example: async () => ({
      name: "example.csv.gz",
      bytes: (await import("fflate")).gzipSync(exampleText(), { mtime: 0 }),
    }),
  }),
});

const zip = defineReader({
  name: "zip",
  description: "One file of any other format in a zip archive",
  create: () => ({
    recognises: ({ bytes }) => isZip(bytes),
    async read({ bytes }, { sheet, note }) {
      const entries = await zipEntries(bytes);
      const entry = chooseEntry(entries, sheet);
      if (entries.length > 1) note(`Read ${entry.name} from the archive.`, info("file-format", "sheet"));
      return { file: { name: entry.name, bytes: await unzipEntry(bytes, entry) } };
    },
    async example() {
      const { zipSync } = await import("fflate");
      return { name: "example.zip", bytes: zipSync({ "example.csv": exampleText() }, { mtime: "2024-01-31" }) };
    },
  }),
});

const parquet = defineReader({
  name: "parquet",
  description:
    "A data frame as pandas or Polars writes it; needs the optional packages hyparquet and hyparquet-compressors",
  create: () => ({
    // A CSV file may begin with these letters too, but its next byte is no tag of Thrift's.
    recognises: ({ bytes }) =>
      startsWith(bytes, 0x50, 0x41, 0x52, 0x31) && bytes[4] < 0x20 && !"\t\n\r".includes(String.fromCharCode(bytes[4])),
    read: async ({ bytes }) => ({ grid: await readParquet(bytes) }),
    example: async () => ({ name: "example.parquet", bytes: await writeParquet(EXAMPLE) }),
  }),
});

const json = defineReader({
  name: "json",
  description: "Records, rows or columns in JSON, or one record on each line",
  create: () => ({
    recognises: ({ bytes }) => isJson(bytes),
    read: ({ bytes }, { encoding, note }) => ({
      rows: rowsOf(parseJson(toUtf8(bytes, encoding, note))) as ArrayLike<Cell>[],
    }),
    example: () => ({ name: "example.json", bytes: new TextEncoder().encode(JSON.stringify(EXAMPLE)) }),
  }),
});

export const text: Definition<Reader> = defineReader({
  name: "csv",
  description: "Text with commas, semicolons, tabs, bars or spaces between its cells",
  create: () => ({
    recognises: ({ bytes }) => !isBinary(bytes) && !isJson(bytes),
    read(file, { encoding, delimiter, note }) {
      const bytes = toUtf8(file.bytes, encoding, note);
      const opening = openingOf(bytes);
      if (opening === "" && bytes.length <= 1024)
        throw new InputError("The file is empty. Export or download it again.", { code: "unreadable-file" });
      if (/^<(!doctype|html|\?xml|table)/i.test(opening))
        throw new InputError("This is a web page or XML, not a table. Download it again, or save it as CSV or xlsx.", {
          code: "unreadable-file",
        });
      return { grid: new DelimitedGrid(bytes, findDelimiter(bytes, delimiter, note)) };
    },
    example: () => ({ name: "example.csv", bytes: exampleText() }),
  }),
});

/** In the order in which they are asked: a workbook is a zip archive too. */
export const BUILT_IN_READERS: readonly Definition<Reader>[] = [workbook, gzip, zip, parquet, json, text];
