// The built command line, run as a user would, in a folder of its own.
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect } from "vitest";

export const launcher = fileURLToPath(new URL("../bin/tailfolio.js", import.meta.url));

export function pricesCsv({ assets, dates, values }) {
  const prices = assets.map(() => 100);
  const rows = dates.map((date, t) => [
    date,
    ...prices.map((price, j) => (prices[j] = price * (1 + values.data[t * assets.length + j]))),
  ]);
  return [["date", ...assets], ...rows].map((cells) => cells.join(",")).join("\n");
}

export function workplace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "tailfolio-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  for (const [name, text] of Object.entries(files)) write(name, text);
  const run = (line) =>
    new Promise((resolve) => {
      const args = Array.isArray(line) ? line : line.split(" ");
      execFile(process.execPath, [launcher, ...args], { cwd: folder, maxBuffer: 1 << 28 }, (error, stdout, stderr) =>
        resolve({ status: error?.code ?? 0, stdout, stderr }),
      );
    });
  const json = async (line) => {
    const { status, stdout, stderr } = await run([...(Array.isArray(line) ? line : line.split(" ")), "--json"]);
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  return { folder, write, run, json };
}
