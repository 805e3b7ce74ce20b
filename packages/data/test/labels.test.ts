import { groupsBy } from "@tailfolio/core-plugin";
import { describe, expect, it } from "vitest";
import { readLabels } from "../src/index.js";
import { lines, refusal } from "./files.js";

const ASSETS = ["BRK-B", "XOM", "CVX", "NEW"];
const read = (...rows: string[]) => readLabels({ name: "labels.csv", content: lines(...rows) }, ASSETS);

describe("labels", () => {
  it("finds the names in any column, below a title, and spells them as the prices do", async () => {
    const rows = ["Berkshire;BRK.B;Financials;NA", "Exxon;XOM;Energy;NA", "Chevron;cvx;energy;", "Other;OTH;Energy;EU"];
    const { labels } = await read("My sectors", "", "Company;Ticker;Sector;Region", ...rows);
    expect(labels.Region).toEqual({ "BRK-B": "NA", XOM: "NA", OTH: "EU" });
    const { label, groups, unlabelled } = groupsBy(labels, "sector", ASSETS);
    expect([label, Object.fromEntries(groups), unlabelled]).toEqual([
      "Sector",
      { Financials: [0], Energy: [1, 2] },
      ["NEW"],
    ]);
    expect(() => groupsBy(labels, "Sectr", ASSETS)).toThrow("Sector");
  });

  it.each([
    [["Symbol,Sector", "XOM,Energy", "XOM,Oil"], "Keep one row"],
    [["Symbol,Sector", "AAA,Energy"], "No column has any of the assets"],
    [["XOM,Energy", "CVX,Energy"], "Give it a header"],
    [["Symbol,Name,Sector", "XOM,Exxon, Inc,Energy"], "Row 2 has more cells"],
  ])("refuses %j", async (rows, words) => expect(await refusal(read(...rows))).toContain(words));
});
