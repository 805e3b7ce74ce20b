// What only the command line does of the daily routine: an exit status, a record that grows, and a workbook.
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pricesCsv, workplace } from "./command-line.js";

const market = { ...sampleReturns(161, 2), assets: ["A", "B"] };
const { dates } = market;
const { folder, write, run, json } = workplace({
  "prices.csv": pricesCsv(market),
  "book.csv": "Account,Symbol,Quantity\n=1+1 <b>&_x0041_,A,100\n2024-01-31,B,200\n",
});
const line = "risk prices.csv -e sample --holdings book.csv";
const read = (name) => readFileSync(join(folder, name), "utf8");

describe.concurrent("risk", () => {
  it("ends with 3 for a breach, once the report and a workbook that keeps text as text are written", async () => {
    const flags = "--by account --since previous --max-weight 0.1 --fail-on-breach --out out --excel";
    const [breached, within] = await Promise.all([
      run(`${line} ${flags}`),
      run(`${line} --max-weight 1 --fail-on-breach`),
    ]);
    expect([breached.status, within.status], breached.stderr).toEqual([3, 0]);
    const xlsx = createRequire(new URL("../../data/package.json", import.meta.url))("@e965/xlsx");
    const { Sheets } = xlsx.read(readFileSync(join(folder, "out/report.xlsx")), { cellNF: true });
    const { breakdown, asOf } = JSON.parse(read("out/result.json"));
    expect(xlsx.utils.sheet_to_json(Sheets.breakdown)).toEqual(
      breakdown.account.map((part) => ({ label: "account", ...part })),
    );
    expect(Sheets.forecasts.A2).toMatchObject({ t: "n", w: asOf });
  });

  it("adds each date to a record once, also when it is run twice at once or was killed", async () => {
    // No process has this number, so the lock is one that a killed run left.
    write("record.csv.lock", "4194000");
    const adding = (date) => run(`${line} --to ${date} --add-to-record record.csv`);
    await Promise.all([adding(dates[159]), adding(dates[160]), adding(dates[160])]);
    const [{ record }, before, after] = await Promise.all([
      json("test-var record.csv"),
      json(`${line} --to ${dates[159]}`),
      json(line),
    ]);
    expect(record.dates).toEqual(dates.slice(159));
    expect([record.valueAtRisk[1], record.realised[1]]).toEqual(
      [before.money.valueAtRisk, after.value - before.value].map((each) => expect.closeTo(each, 1.9)),
    );
    expect(readdirSync(folder).filter((name) => name.startsWith("record"))).toEqual(["record.csv"]);
  });

  it("continues a desk's own record in its spelling, and leaves alone a file that is none", async () => {
    const own = "Datum;Desk;Verlust;VaR\r\n30.01.2001;Köln;12,5;-480,25\r\n31.01.2001;Köln;-80,75;-470,5\r\n";
    write("own.csv", own);
    const [{ change }, refused] = await Promise.all([
      json(`${line} --add-to-record own.csv`),
      run(`${line} --add-to-record prices.csv`),
    ]);
    const [date, , loss, valueAtRisk] = read("own.csv").slice(own.length).trim().replaceAll(",", ".").split(";");
    expect([read("own.csv").startsWith(own), date]).toEqual([true, dates[160].split("-").reverse().join(".")]);
    expect([-loss, -valueAtRisk]).toEqual(
      [change.gain, change.valueAtRisk.before].map((each) => expect.closeTo(each, 1.9)),
    );
    expect([refused.status, read("prices.csv"), existsSync(join(folder, "prices.csv.lock"))]).toEqual([
      2,
      pricesCsv(market),
      false,
    ]);
  });
});
