import { InputError, type Reader, defineReader } from "@tailfolio/core-plugin";
import { assertConforms } from "@tailfolio/core-plugin/testing";
import { gzipSync } from "fflate";
import { describe, expect, it, vi } from "vitest";
import quotes from "../../../tools/create-plugin/template/reader.js";
import { readReturns, readersPlugin } from "../src/index.js";
import { PLAIN, expectPlain, lines, read, refusal } from "./files.js";

const QUOTES = lines("#QUOTES", "2024-01-29 A=100 B=50", "2024-01-30 A=110 B=45", "2024-01-31 A=99 B=54");
const changed = (change: Partial<Reader>) =>
  defineReader({ name: "changed", description: "A reader with a fault", create: () => ({ ...quotes(), ...change }) });
const conforms = (reader = quotes) => assertConforms({ name: "test", apiVersion: 1, readers: [reader] });

describe("a plugin's reader", () => {
  it("is asked before the built-in ones, also inside an archive", async () => {
    const readers = [...readersPlugin.readers!, quotes];
    expectPlain(await readReturns({ name: "a.quotes", content: QUOTES }, {}, { readers }));
    expectPlain(
      await readReturns({ name: "a.gz", content: gzipSync(Buffer.from(QUOTES)) }, {}, { readers: [quotes()] }),
    );
    expectPlain(await readReturns({ name: "a.csv", content: PLAIN }, {}, { readers }));
  });

  it("is blamed for its own failures", async () => {
    const readers = [changed({ read: () => JSON.parse("{") })];
    await expect(readReturns({ name: "a", content: QUOTES }, {}, { readers })).rejects.toMatchObject({
      kind: "plugin",
      message: expect.stringContaining("a: Failure in the reader changed"),
    });
  });
});

describe("the kit", () => {
  it("passes the built-in readers and the template", async () => {
    expect(await assertConforms(readersPlugin)).toBeGreaterThan(0);
    expect(await conforms()).toBeGreaterThan(0);
  });

  const { read: sound } = quotes();
  let calls = 0;
  it.each<[string, Partial<Reader>]>([
    ["claims prices.csv", { recognises: () => true }],
    ["answers yes or no", { recognises: ({ bytes }) => new DataView(bytes.buffer).getUint32(0) === 0x2351554f }],
    ["its own example", { recognises: () => false }],
    ["an `example`", { example: undefined }],
    ["gave the cell 1", { read: () => ({ rows: [["A"], [1n as never]] }) }],
    ["must give { rows }", { read: () => [["A"], [1]] as never }],
    ["other cells", { read: () => ({ rows: [["A"], [calls++]] }) }],
    ["wrote to", { read: (file, context) => [sound(file, context), file.bytes.fill(32, -1)][0] as never }],
    ["byteOffset", { read: ({ bytes }) => ({ rows: [["A"], [new Uint8Array(bytes.buffer)[0]]] }) }],
    [
      "Throw an InputError",
      { read: (file, context) => (file.bytes.at(-1) === 10 ? sound(file, context) : JSON.parse("{")) },
    ],
  ])("fails a planted fault: %s", (message, fault) => expect(conforms(changed(fault))).rejects.toThrow(message));
});

describe("without the workbook package", () => {
  it("reads CSV, and says what a workbook needs", async () => {
    vi.doMock("@e965/xlsx", () => Promise.reject(new InputError("Cannot find package")));
    expectPlain(await read(PLAIN));
    expect(await refusal(read(Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0)))).toContain("optional package @e965/xlsx");
  });
});
