import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { expect, it } from "vitest";
import { readDocument } from "../src/document.js";
import { launcher, pricesCsv, workplace } from "./command-line.js";

const { folder, write } = workplace({
  "prices.csv": pricesCsv(sampleReturns(60, 2)),
  // Ctrl-C arrives between the writing of the temporary file and its renaming.
  "interrupt.cjs": `
    const fs = require("node:fs");
    const { renameSync } = fs;
    fs.renameSync = (from, to) => (process.kill(process.pid, "SIGINT"), renameSync(from, to));
    require("node:module").syncBuiltinESMExports();`,
});
const read = (text) => (write("file.yaml", text), readDocument(join(folder, "file.yaml"), "file"));
const lines = (count, line) => Array.from({ length: count }, (_, k) => line(k)).join("\n");

it.each([
  ["50,000 entries", () => lines(100_000, (k) => "A" + k + ": 1")],
  ["64 levels", () => "a: " + "[".repeat(100_000)],
  ["64 levels", () => lines(200, (k) => " ".repeat(k) + "a:")],
  ["10 megabytes", () => "#".repeat(10_000_001)],
  ["1,000 aliases", () => "a: &a 1\n" + lines(1001, (k) => "b" + k + ": *a")],
  ["500,000 values", () => "k0: &k0 {a: 1}\n" + lines(40, (k) => `k${k + 1}: &k${k + 1} {<<: [*k${k}, *k${k}]}`)],
  ["500,000 values", () => "a: &a {b: *a}"],
])("refuses a file with more than %s", (limit, text) => {
  expect(() => read(text())).toThrow("more than " + limit);
});

it("reads aliases and a large book, and says where a file is wrong", () => {
  expect(read("a: &a {x: 1}\nb: {<<: *a, 0700: 2}").b).toEqual({ x: 1, "0700": 2 });
  expect(Object.keys(read(lines(10_000, (k) => "A" + k + ": 1")))).toHaveLength(10_000);
  expect(() => read("A: 1\nB: 2\nA: 3")).toThrow(/A is repeated at line 3/);
  expect(() => read("A: 1\nB: [2")).toThrow(/at line 2/);
});

it.skipIf(process.platform === "win32").each([
  ["--save-fit", "fit.json", "fit.json"],
  ["--out", "report", "report/result.json"],
])("Ctrl-C during %s leaves the whole file and no temporary one", async (flag, path, file) => {
  const args = ["--require", "./interrupt.cjs", launcher, "risk", "prices.csv", "-e", "sample", flag, path];
  const child = spawn(process.execPath, args, { cwd: folder, stdio: "ignore" });
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  expect(readdirSync(folder, { recursive: true }).filter((name) => /tmp|partial/.test(name))).toEqual([]);
  expect(JSON.parse(readFileSync(join(folder, file), "utf8"))).toHaveProperty("estimator");
});
