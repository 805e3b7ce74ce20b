import { utils, write } from "@e965/xlsx";
import { strToU8, zipSync } from "fflate";
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { afterAll, describe, expect, it, vi } from "vitest";
import { loadReturns } from "../src/node.js";
import { PLAIN, expectPlain, lines, notesOf, read, refusal, weekdays } from "./files.js";

const folder = mkdtempSync(join(tmpdir(), "tailfolio-data-"));
afterAll(() => rmSync(folder, { recursive: true }));

const records = [
  { date: "2024-01-29", A: 100, B: 50 },
  { date: "2024-01-30", A: 110, B: 45 },
  { date: "2024-01-31", A: 99, B: 54 },
];

function workbook(bookType: "xlsx" | "biff8") {
  const book = utils.book_new();
  utils.book_append_sheet(book, utils.aoa_to_sheet([["About these prices"]]), "Cover");
  const rows = records.map(({ A, B }, t) => [{ t: "n", v: 45320 + t, z: "d-mmm-yy" }, A, B]);
  utils.book_append_sheet(book, utils.aoa_to_sheet([["", "A", "B"], ...rows]), "Prices");
  return new Uint8Array(write(book, { bookType, type: "array" }));
}

describe("formats", () => {
  const byDate = (key: "A" | "B") => Object.fromEntries(records.map((row) => [Date.parse(row.date), row[key]]));
  const utf16 = Buffer.from(`\uFEFF${PLAIN}`, "utf16le");

  it.each(
    Object.entries({
      tabs: PLAIN.replaceAll(",", "\t"),
      bars: PLAIN.replaceAll(",", "|"),
      spaces: PLAIN.replaceAll(",", "   "),
      "a declared delimiter": `sep=;\r\n${PLAIN.replaceAll(",", ";").replaceAll("\n", "\r\n")}`,
      "carriage returns": PLAIN.replaceAll("\n", "\r"),
      "a byte-order mark": Buffer.from(`\uFEFF${PLAIN}`),
      "UTF-16": utf16,
      "big-endian UTF-16": Buffer.from(utf16).swap16(),
      "unmarked UTF-16": utf16.subarray(2),
      gzip: gzipSync(PLAIN),
      zip: zipSync({ "prices.csv": strToU8(PLAIN), "README.txt": strToU8("Hello"), "__MACOSX/x": strToU8("x") }),
      xlsx: workbook("xlsx"),
      xls: workbook("biff8"),
      "JSON records": JSON.stringify({ status: "ok", data: records }),
      "JSON lines": lines(...records.map((row) => JSON.stringify(row))),
      "pandas' JSON columns": JSON.stringify({ A: byDate("A"), B: byDate("B") }),
      "pandas' split JSON": JSON.stringify({
        columns: ["A", "B"],
        index: records.map(({ date }) => `${date}T00:00:00.000`),
        data: records.map(({ A, B }) => [A, B]),
      }),
    }),
  )("reads %s, whatever the file's name", async (_, content) => expectPlain(await read(content)));

  it("says when it assumes a code page, and takes another", async () => {
    const bytes = Buffer.from(PLAIN.replace("A", "Nestlé"), "latin1");
    const assumed = await read(bytes);
    expect(assumed.returns.assets[0]).toBe("Nestlé");
    expect(notesOf(assumed)).toContain("option encoding");
    expect((await read(bytes, { encoding: "windows-1251" })).returns.assets[0]).toBe("Nestlй");
  });

  it("does not let one stray byte garble UTF-8", async () => {
    const bytes = Buffer.concat([Buffer.from(PLAIN.replace("A", "Société Générale à Paris")), Uint8Array.of(0xa9)]);
    expect((await read(bytes)).returns.assets[0]).toBe("Société Générale à Paris");
  });

  it("asks which of several tables in an archive to read", async () => {
    const archive = zipSync({ "one.csv": strToU8("x"), "two.csv": strToU8(PLAIN) });
    expect(await refusal(read(archive))).toContain("option sheet");
    expectPlain(await read(archive, { sheet: "two.csv" }));
  });

  it.each([
    ["nothing", "", "empty"],
    ["a web page", "<!DOCTYPE html><p>Too many requests", "web page"],
    ["a picture", Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 1, 0, 0), "not text"],
    ["half a gzip file", gzipSync(PLAIN).subarray(0, 30), "gzip file cannot be read"],
    ["half a workbook", workbook("xlsx").subarray(0, 900), "cannot be read"],
    ["broken JSON", '[{"date":', "not valid JSON"],
  ])("refuses %s", async (_, content, cause) => expect(await refusal(read(content))).toContain(cause));
});

describe("files", () => {
  it("reads a path, and standard input", async () => {
    writeFileSync(join(folder, "prices.csv"), PLAIN);
    expectPlain(await loadReturns(join(folder, "prices.csv")));
    const stdin = vi.spyOn(process, "stdin", "get").mockReturnValue(Readable.from([gzipSync(PLAIN)]) as never);
    expectPlain(await loadReturns("-").finally(() => stdin.mockRestore()));
  });

  it("names a path that it cannot read", async () => {
    expect(await refusal(loadReturns(join(folder, "absent.csv")))).toContain("absent.csv: There is no such file");
    expect(await refusal(loadReturns(folder))).toContain("This is a folder");
  });
});

describe("limits", () => {
  it("refuses a file by its size, without reading it", async () => {
    const path = join(folder, "sparse.csv");
    writeFileSync(path, PLAIN);
    truncateSync(path, 2_000_000_001);
    expect(await refusal(loadReturns(path))).toContain("limit of 2,000,000,000 bytes");
  });

  it("refuses an archive by its unpacked size, without unpacking it", async () => {
    const gzip = gzipSync(Buffer.alloc(3_000_000, "1"), { level: 0 });
    gzip.writeUInt32LE(2_500_000_000, gzip.length - 4);
    expect(await refusal(read(gzip))).toContain("packed or unpacked");
    const zip = Buffer.from(zipSync({ "prices.csv": strToU8(PLAIN) }, { level: 0 }));
    zip.writeUInt32LE(2_500_000_000, zip.indexOf("PK\x01\x02") + 24);
    expect(await refusal(read(zip))).toContain("packed or unpacked");
  });

  it("refuses too many assets, columns, or dates times assets", async () => {
    const names = Array.from({ length: 50_001 }, (_, j) => `S${j}`);
    const wide = lines(`date,${names}`, `2024-01-29${",1".repeat(names.length)}`);
    expect(await refusal(read(wide))).toContain("limit of 50,000 assets");
    expect(await refusal(read(",1".repeat(400_000)))).toContain("limit of 400,000 columns");
    const sparse = weekdays("1950-01-02", 15_000).map((date, t) => `${date},S${t},1`);
    expect(await refusal(read(lines("date,ticker,price", ...sparse)))).toContain("dates times assets");
  });
});
