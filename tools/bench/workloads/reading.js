import { loadReturns } from "@tailfolio/data/node";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";

const STOCKS = "sp500-471-stocks-daily-prices.csv.gz";
const SCRATCH = fileURLToPath(new URL("../../../.cache/bench", import.meta.url));
const DAY = 86_400_000;

/** The 471 stocks as plain CSV, repeated over more dates or under more names. */
function writeTable(folder, { rows = 1, assets = 1 }) {
  const [header, ...lines] = gunzipSync(readFileSync(join(folder, STOCKS)))
    .toString()
    .trim()
    .split(/\r?\n/);
  const cellsOf = (line) => line.slice(line.indexOf(","));
  const names = Array.from({ length: assets }, (_, copy) => cellsOf(header).replaceAll(",", `,${copy}-`));
  const body = Array.from({ length: rows * lines.length }, (_, t) => {
    const date = new Date(Date.UTC(1962, 0, 1) + (t + 2 * Math.floor(t / 5)) * DAY).toISOString().slice(0, 10);
    return date + cellsOf(lines[t % lines.length]).repeat(assets);
  });
  const path = join(SCRATCH, `stocks-${rows}-${assets}.csv`);
  mkdirSync(SCRATCH, { recursive: true });
  writeFileSync(path, `date${names.join("")}\n${body.join("\n")}\n`);
  return path;
}

function reading(id, title, pathOf, growth) {
  return {
    id,
    title,
    growth,
    prepare(folder, size) {
      const path = pathOf(folder, size);
      return {
        input: { path },
        async run() {
          const { returns, lastPrices } = await loadReturns(path);
          return { rows: returns.dates.length + 1, last: lastPrices };
        },
      };
    },
    // Ours also detects the layout, computes returns and looks for stale prices and splits.
    peers: [{ name: "pandas read_csv", script: "pandas_read_csv.py", target: 1 }],
    compare(ours, theirs) {
      const worst = Math.max(...theirs.last.map((price, j) => Math.abs(ours.last[j] / price - 1)));
      return { same: ours.rows === theirs.rows && worst < 1e-14, detail: `${ours.rows} rows, and the last prices` };
    },
  };
}

export default [
  reading("read-csv", "Read 471 stocks by 1,440 days", (folder, size = {}) => writeTable(folder, size), {
    rows: [{}, { rows: 10 }],
    assets: [{}, { assets: 10 }],
  }),
  reading("read-csv-gzip", "Read the same, gzipped", (folder) => join(folder, STOCKS)),
  reading("read-csv-tenfold", "Read 4,710 stocks by 1,440 days", (folder) => writeTable(folder, { assets: 10 })),
];
