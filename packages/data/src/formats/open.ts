import {
  type Definition,
  type FileContents,
  type InputFile,
  InputError,
  PluginError,
  type Reader,
} from "@tailfolio/core-plugin";
import { blame } from "@tailfolio/core-plugin/engine";
import { checkLimit } from "../limits.js";
import { type Note, info } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { type Grid, gridOfRows } from "./grid.js";
import { BUILT_IN_READERS, text } from "./readers.js";

/** What plugins add to reading. */
export interface ReadExtensions {
  /** Further formats, such as a registry's `definitions("readers")`. They are asked in order, before the built-in ones. */
  readonly readers?: readonly (Reader | Definition<Reader>)[] | undefined;
  /** The names of files that other calls read, such as a benchmark. `fileOptions` may be for those too. */
  readonly otherFiles?: readonly string[];
}

const MAX_NESTING = 3;

/** The cells of a file, from the first reader that recognises it. */
export async function openGrid(
  name: string,
  content: string | Uint8Array,
  options: ReadOptions,
  { readers: given = [] }: ReadExtensions,
  note: Note,
): Promise<Grid> {
  const isBuiltIn = new Set<unknown>(BUILT_IN_READERS);
  const readers = [...given.filter((reader) => !isBuiltIn.has(reader)), ...BUILT_IN_READERS].map((reader) =>
    typeof reader === "function" ? reader() : reader,
  );
  const isDecoded = typeof content === "string";
  let file = { name, bytes: isDecoded ? new TextEncoder().encode(content) : content };
  let { sheet } = options;
  // A reader's note says how it read the file, unless it says that it is a warning.
  const noteOfReader: Note = (message, about = info("file-format")) => note(message, about);
  for (let depth = 0; depth < MAX_NESTING; depth++) {
    checkLimit("bytes", file.bytes.length);
    // Whatever no reader claims is tried as text, whose reader says what is wrong with it.
    const reader = (await readerOf(file, readers)) ?? text();
    const encoding = isDecoded ? "utf-8" : options.encoding;
    const context = { sheet, encoding, delimiter: options.delimiter, note: noteOfReader };
    const contents = await onBehalfOf(reader, () => reader.read(file, context));
    if (!isContents(contents))
      throw new PluginError("A reader gave neither rows, a grid nor a file. Report it to its author.");
    if ("grid" in contents) return contents.grid;
    if ("rows" in contents) {
      checkLimit("rows", contents.rows.length);
      return gridOfRows(contents.rows);
    }
    file = contents.file;
    if (file.name === sheet) sheet = undefined;
  }
  throw new InputError("This is an archive of archives. Unpack it and give the table.", { code: "unreadable-file" });
}

async function readerOf(file: InputFile, readers: readonly Reader[]): Promise<Reader | undefined> {
  for (const reader of readers) if (await onBehalfOf(reader, () => reader.recognises(file))) return reader;
  return undefined;
}

async function onBehalfOf<Result>(reader: Reader, call: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await call();
  } catch (error) {
    throw blame(reader, error);
  }
}

function isContents(contents: unknown): contents is FileContents {
  return typeof contents === "object" && contents !== null && ["rows", "grid", "file"].some((key) => key in contents);
}
