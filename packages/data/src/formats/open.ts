import { InputError } from "@tailfolio/core-plugin";
import { checkLimit } from "../limits.js";
import type { Note } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { chooseEntry, gunzip, unzipEntry, zipEntries } from "./archives.js";
import { DelimitedGrid } from "./delimited.js";
import { findDelimiter } from "./delimiter.js";
import { startsWith, toUtf8 } from "./encoding.js";
import { type Grid, gridOfRows } from "./grid.js";
import { parseJson, rowsOf } from "./json.js";
import { readWorkbook } from "./workbook.js";

const MAX_NESTING = 3;

/** The cells of a file. Its first bytes, not its name, tell its format. */
export async function openGrid(content: string | Uint8Array, options: ReadOptions, note: Note): Promise<Grid> {
  if (typeof content === "string")
    return gridOfText(new TextEncoder().encode(content.replace(/^\uFEFF/, "")), options, note);
  let bytes = content;
  let { sheet } = options;
  for (let depth = 0; depth < MAX_NESTING; depth++) {
    checkLimit("bytes", bytes.length);
    if (startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0)) return readWorkbook(bytes, sheet, note);
    if (startsWith(bytes, 0x1f, 0x8b)) bytes = await gunzip(bytes);
    else if (startsWith(bytes, 0x50, 0x4b) && bytes[2] < 9) {
      const entries = await zipEntries(bytes);
      if (entries.some(({ name }) => /^(xl\/workbook\.|content\.xml$)/.test(name))) {
        checkLimit(
          "documentBytes",
          entries.reduce((total, entry) => total + entry.originalSize, 0),
        );
        return readWorkbook(bytes, sheet, note);
      }
      const entry = chooseEntry(entries, sheet);
      if (entries.length > 1) note(`Read ${entry.name} from the archive (--sheet).`);
      if (entry.name === sheet) sheet = undefined;
      bytes = await unzipEntry(bytes, entry);
    } else return gridOfText(toUtf8(bytes, options.encoding, note), options, note);
  }
  throw new InputError("This is an archive of archives. Unpack it and give the table.");
}

function gridOfText(bytes: Uint8Array, options: ReadOptions, note: Note): Grid {
  const opening = new TextDecoder().decode(bytes.subarray(0, 1024)).trimStart();
  if (opening === "" && bytes.length <= 1024) throw new InputError("The file is empty. Export or download it again.");
  if (/^(\{\s*["}]|\[\s*[[\]{"\d-])/.test(opening)) return gridOfRows(rowsOf(parseJson(bytes)));
  if (/^<(!doctype|html|\?xml|table)/i.test(opening))
    throw new InputError("This is a web page or XML, not a table. Download it again, or save it as CSV or xlsx.");
  return new DelimitedGrid(bytes, findDelimiter(bytes, options.delimiter, note));
}
