// What each release offered to programs, as that release wrote it down. Never regenerate a record: a release adds one.
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { readFileSync, readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { pricesCsv, workplace } from "./command-line.js";
import { exportsIn, flagsIn, keysIn } from "./released/surface.js";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const records = readdirSync(new URL("released", import.meta.url)).filter((name) => name.endsWith(".json"));
const missing = (wanted, offered) => wanted.filter((name) => name !== "" && !offered.includes(name));

describe.concurrent.each(records)("the release %s", (file) => {
  const { exports, flags, models, keys } = JSON.parse(read(`released/${file}`));
  const { run, json } = workplace({ "prices.csv": pricesCsv({ ...sampleReturns(301, 3), assets: ["A", "B", "C"] }) });

  it.each(Object.keys(exports))("keeps the exports of %s", async (entry) => {
    const [, folder = "cli", module = "index"] = entry.split("/");
    const values = Object.keys(await import(new URL(`../../${folder}/dist/${module}.js`, import.meta.url).href));
    expect(missing(exports[entry].values.split(" "), values)).toEqual([]);
    expect(missing(exports[entry].types.split(" "), exportsIn(read(`../../${folder}/api.md`))[entry])).toEqual([]);
  });

  it.each(Object.keys(flags))("keeps the flags of %s", async (command) => {
    expect(missing(flags[command].split(" "), flagsIn((await run(`${command} --help`)).stdout))).toEqual([]);
  });

  it("keeps every model, with its options and their defaults", async () => {
    const listed = await json("list");
    for (const role of Object.keys(models)) {
      for (const [model, options] of Object.entries<string>(models[role])) {
        const now = listed[role].find(({ name }) => name === model)?.options;
        const offered = now?.flatMap(({ name, default: usual }) => [name, `${name}=${JSON.stringify(usual)}`]);
        expect(offered && missing(options.split(" "), offered), model).toEqual([]);
      }
    }
  });

  it.each(Object.keys(keys))("keeps the JSON keys of %s", async (line) => {
    expect(missing(keys[line], keysIn(await json(line)))).toEqual([]);
  });
});
