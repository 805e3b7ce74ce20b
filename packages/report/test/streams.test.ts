import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { jsonChunks } from "../src/index.js";
import { parseChunks } from "../src/json/read.js";
import { awkwardStudy } from "./results.js";

const cut = (text: string, size: number) =>
  Array.from({ length: Math.ceil(text.length / size) }, (_, k) => text.slice(k * size, (k + 1) * size));
const outcome = (parse: () => unknown) => {
  try {
    return JSON.stringify(parse());
  } catch (error) {
    return error instanceof SyntaxError ? "refused" : error;
  }
};

describe("JSON in chunks", () => {
  const values = fc.jsonValue({ maxDepth: 7, depthSize: "max", stringUnit: fc.constantFrom(...'a"\\,:[]{} é') });

  it("is written as JSON.stringify writes it", () => {
    fc.assert(
      fc.property(values, (value) => {
        const outer = { absent: undefined, value, list: [{}, undefined] };
        expect([...jsonChunks(outer)].join("")).toBe(`${JSON.stringify(outer)}\n`);
      }),
    );
  });

  it("is read or refused as JSON.parse would, wherever it is cut and whatever is missing", () => {
    fc.assert(
      fc.property(values, fc.integer({ min: 1, max: 9 }), fc.nat(2), fc.nat(), (value, size, indent, at) => {
        const whole = JSON.stringify([value, { value }], null, indent);
        const place = at % whole.length;
        for (const text of [whole, whole.slice(0, place), whole.slice(0, place) + whole.slice(place + 1)])
          expect(outcome(() => parseChunks(cut(text, size)))).toBe(outcome(() => JSON.parse(text)));
      }),
      { numRuns: 300 },
    );
  });

  it("keeps a backtest whole, with an asset named __proto__", async () => {
    const text = JSON.stringify(await awkwardStudy());
    expect(JSON.stringify(parseChunks(cut(text, 1000)))).toBe(text);
  });
});
