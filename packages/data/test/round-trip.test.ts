import { InputError } from "@tailfolio/core-plugin";
import fc from "fast-check";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { read, weekdays } from "./files.js";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const DATES: Record<string, (y: string, m: string, d: string) => string> = {
  iso: (y, m, d) => `${y}-${m}-${d}`,
  us: (y, m, d) => `${+m}/${+d}/${y}`,
  usShort: (y, m, d) => `${+m}/${+d}/${y.slice(2)}`,
  european: (y, m, d) => `${d}.${m}.${y}`,
  europeanShort: (y, m, d) => `${d}/${m}/${y.slice(2)}`,
  named: (y, m, d) => `${MONTHS[+m - 1]} ${d}, ${y}`,
  namedShort: (y, m, d) => `${d}-${MONTHS[+m - 1].toUpperCase()}-${y.slice(2)}`,
  compact: (y, m, d) => y + m + d,
  serial: (y, m, d) => String(Date.UTC(+y, +m - 1, +d) / 86_400_000 + 25_569),
  stamped: (y, m, d) => `${y}-${m}-${d} 00:00:00+09:00`,
};
const ENCODINGS: Record<string, (text: string) => Uint8Array> = {
  utf8: (text) => Buffer.from(text),
  marked: (text) => Buffer.from(`\uFEFF${text}`),
  utf16: (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  legacy: (text) => Buffer.from(text, "latin1"),
  gzip: (text) => gzipSync(text),
};
const NAMES = ["AAPL", "BRK.B", "Nestlé", "S&P 500", "Smith, Jones", 'the "fund"', "__proto__", "=1+1", "7203.T"];

const tables = fc
  .record({
    assets: fc.shuffledSubarray(NAMES, { minLength: 1, maxLength: 4 }),
    start: fc.date({ min: new Date("1960-01-01"), max: new Date("2040-01-01"), noInvalidDate: true }),
    rows: fc.integer({ min: 3, max: 40 }),
    level: fc.constantFrom(2, 95, 990, 1_250_000),
    decimals: fc.integer({ min: 2, max: 5 }),
    moves: fc.array(fc.integer({ min: -300, max: 300 }), { minLength: 160, maxLength: 160 }),
    listed: fc.nat(3),
  })
  .map(({ assets, start, rows, level, decimals, moves, listed }) => {
    const dates = weekdays(start.toISOString().slice(0, 10), rows);
    const prices = assets.map((_, j) => {
      let price = level;
      const late = j === 1 ? Math.min(listed, rows - 2) : 0;
      return dates.map((_, t) => (t < late ? null : (price *= 1 + moves[40 * j + t] / 1e4).toFixed(decimals)));
    });
    return { assets, dates, prices };
  });

const spellings = fc.record({
  layout: fc.constantFrom("wide", "long", "stacked"),
  date: fc.constantFrom(...Object.keys(DATES)),
  marks: fc.constantFrom([".", ""], [".", ","], [".", "'"], [",", ""], [",", "."], [",", " "]),
  currency: fc.constantFrom("#", "$#", "# EUR", "£ #"),
  missing: fc.constantFrom("", "null", ".", "#N/A", "NA"),
  delimiter: fc.constantFrom(",", ";", "\t", "|"),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
  encoding: fc.constantFrom(...Object.keys(ENCODINGS)),
  quoteAll: fc.boolean(),
  newestFirst: fc.boolean(),
  framed: fc.boolean(),
});

type Drawn<Source> = Source extends fc.Arbitrary<infer Value> ? Value : never;

function spell({ assets, dates, prices }: Drawn<typeof tables>, style: Drawn<typeof spellings>) {
  const number = (price: string | null) => {
    if (price === null) return style.missing;
    const [whole, fraction] = price.split(".");
    const text = whole.replace(/\B(?=(\d{3})+$)/g, style.marks[1]) + style.marks[0] + fraction;
    return style.currency.replace("#", () => text);
  };
  const body = dates.flatMap((iso, t) => {
    const date = DATES[style.date](...(iso.split("-") as [string, string, string]));
    const cells = prices.map((series) => number(series[t]));
    if (style.layout === "long") return assets.map((asset, j) => [date, asset, cells[j]]);
    return [[date, ...cells, ...(style.layout === "stacked" ? assets.map(() => "700") : [])]];
  });
  const fields = ["Close", "Volume"].flatMap((field) => assets.map(() => field));
  const header = {
    wide: [["Date", ...assets]],
    long: [["DATE", "symbol", "Price"]],
    stacked: [
      ["Price", ...fields],
      ["Ticker", ...assets, ...assets],
      ["Date", ...fields.map(() => "")],
    ],
  }[style.layout];
  const table = [...header, ...(style.newestFirst ? body.reverse() : body)];
  const rows = style.framed ? [["Closing prices"], [], ...table, [], ["Past results promise nothing."]] : table;
  const cell = (text: string) =>
    style.quoteAll || text.includes(style.delimiter) || text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
  return ENCODINGS[style.encoding](rows.map((row) => row.map(cell).join(style.delimiter) + style.lineEnd).join(""));
}

it("reads any table back from any spelling, or names the option that then reads it back", async () => {
  const runs = 600;
  let refused = 0;
  await fc.assert(
    fc.asyncProperty(tables, spellings, async (table, style) => {
      const content = spell(table, style);
      const { returns, lastPrices } = await read(content).catch((error: Error) => {
        refused++;
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toMatch(/option dateOrder|option decimal/);
        const dateOrder = style.date.startsWith("us") ? "mdy" : "dmy";
        return read(content, { dateOrder, decimal: style.marks[0] === "," ? "comma" : "point" });
      });
      expect(returns.dates).toEqual(table.dates.slice(1));
      expect(returns.assets.toSorted()).toEqual(table.assets.toSorted());
      returns.assets.forEach((asset, j) => {
        const prices = table.prices[table.assets.indexOf(asset)].map((price) => Number(price ?? NaN));
        const found = returns.dates.map((_, t) => returns.values.data[t * returns.assets.length + j]);
        expect(found).toEqual(prices.slice(1).map((price, t) => price / prices[t] - 1));
        expect(lastPrices![j]).toBe(prices.at(-1));
      });
    }),
    { numRuns: runs },
  );
  expect(refused).toBeLessThan(runs / 5);
});
