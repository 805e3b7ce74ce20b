// What the user typed reaches the library whole.
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { risk } from "@tailfolio/portfolio";
import { readReturns } from "@tailfolio/data";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { numbersByName } from "../../portfolio/src/request/text.js";
import { plugins } from "../src/index.js";
import { pricesCsv, workplace } from "./command-line.js";

const market = { ...sampleReturns(201, 4), assets: ["GC=F", "0700", "BRK.B", '"A,B"'] };
const prices = pricesCsv(market);
const { folder, run, json } = workplace({
  "prices.csv": prices,
  "shares.yaml": "0700: 100\nBRK.B: 5\ncash: 250\n",
  "broker.csv": 'Positions\n\nSymbol,Quantity,Value\nGC=F,"1,200",\nCash,,"1,000.00"\nTotal,,"121,000.00"\n',
  "cap.yaml": "maxWeight: 0.3\ngroups:\n  asia: { assets: [0700], max: 0.1 }\n",
  "floor.yaml": "minWeight: 0.05\nmaxWeight: 0.4\ngroups:\n  gold: { assets: [GC=F], max: 0.2 }\n",
  "desk.yaml":
    "format: 1\ndata: { files: prices.csv }\nestimator: { name: ewma, lambda: 0.9 }\nholdings: shares.yaml\nalpha: 0.01\n" +
    'stress: [2001-02..2001-03, { shock: { "A,B": -0.1 } }]\n',
  "misspelt.yaml": "format: 1\nholding: shares.yaml\n",
});

it.each([
  ["GC=F=1,0700=2,BRK.B=3,A,B=4", { "GC=F": 1, "0700": 2, "BRK.B": 3, "A,B": 4 }],
  ['"A,B"=1,"=,"=-2e-1', { "A,B": 1, "=,": -0.2 }],
])("reads %s", (text, table) => expect(numbersByName(text)).toEqual(table));

it.each(["A=1,200,B=5", "A=10%", "A", "A=1,B"])("refuses %s", (text) => expect(() => numbersByName(text)).toThrow());

describe.concurrent("flags", () => {
  it("that take a map merge, and of two values the last wins with a note", async () => {
    const uses = "--holdings shares.yaml --holdings broker.csv --holdings A,B=7,BRK.B=6 --alpha 0.1 --alpha 0.2";
    const { holdings, value, cash, alpha, notes } = await json(`risk prices.csv -e sample ${uses}`);
    const shares = Object.entries<{ shares: number }>(holdings).map(([asset, held]) => [asset, held.shares]);
    expect(Object.fromEntries(shares)).toEqual({ "GC=F": 1200, "0700": 100, "BRK.B": 6, "A,B": 7 });
    expect([value * cash, alpha]).toEqual([expect.closeTo(1250, 6), 0.2]);
    expect(notes.filter((note) => note.includes("The last"))).toEqual([
      expect.stringMatching(/BRK.B .*5.*6/),
      expect.stringMatching(/0.1.*0.2.*--alpha/),
    ]);
  });

  it("of limits merge at every depth", async () => {
    const { limits, weights } = await json(
      "optimize prices.csv -e sample -o min-variance --limits cap.yaml --limits floor.yaml",
    );
    expect(limits).toMatchObject({ minWeight: 0.05, maxWeight: 0.4 });
    expect([weights["0700"], weights["GC=F"]]).toEqual([expect.closeTo(0.1, 9), expect.closeTo(0.2, 9)]);
  });

  it("are the keys of a study, and the options of the library", async () => {
    const loaded = await readReturns({ name: "prices.csv", content: prices });
    const stress = ["2001-02..2001-03", { shock: { "A,B": -0.1 } }];
    const holdings = { "0700": 100, "BRK.B": 5 };
    const wanted = await risk(loaded, {
      plugins,
      estimator: "ewma:lambda=0.9",
      holdings,
      cash: 250,
      alpha: 0.01,
      stress,
    });
    // Only the notes differ, since each way in names the options in its own terms.
    expect(await json("risk --config desk.yaml")).toEqual({ ...wanted, notes: expect.any(Array) });
    expect((await json("risk --config desk.yaml -e sample")).estimator).toBe("sample");
    expect((await run("risk prices.csv --config misspelt.yaml")).stderr).toMatch(/sets "holding",.*"holdings"/);
  });

  it("save a fit and resume it, and never write over another file", async () => {
    await json(`risk prices.csv -e ewma --window 150 --to ${market.dates[199]} --save-fit fit.json`);
    const [resumed, fresh] = await Promise.all([
      json("risk prices.csv --resume fit.json"),
      json("risk prices.csv -e ewma --window 150"),
    ]);
    expect(resumed.forecast).toEqual(fresh.forecast);
    expect((await run("risk prices.csv -e ewma --save-fit prices.csv")).stderr).toMatch(/not a saved fit/);
    expect(readFileSync(join(folder, "prices.csv"), "utf8")).toBe(prices);
  });
});
