import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { execFile } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, describe, expect, it } from "vitest";
import { hasRealData, realData } from "../../../../tools/testing/real-data.js";
import { launcher, pricesCsv, workplace } from "../../../cli/test/command-line.js";
import { offlinePagePath, serveWorkbench } from "../../dist/node.js";
import { executablePath, open } from "./visit.js";

const HOSTILE = "<img src=x onerror=alert(1)>";
const prices = pricesCsv({ ...sampleReturns(400, 3), assets: ["A", "B", HOSTILE] });
const core = new URL("../../../core-plugin/dist/index.js", import.meta.url);
const { folder, write, json } = workplace({
  "prices.csv": prices,
  "mine.mjs": `import { defineEstimator, scenarioForecast, sliceReturns, z } from ${JSON.stringify(fileURLToPath(core))};
    const recent = defineEstimator({ name: "recent", description: "The last rows", options: { rows: z.int().min(20).default(50).describe("How many") },
      create: ({ rows }) => ({ fit: (all) => ({ forecast: () => scenarioForecast(all.assets, sliceReturns(all, all.dates.length - rows).values) }) }) });
    export default { name: "mine", apiVersion: 1, estimators: [recent] };`,
});
symlinkSync(
  fileURLToPath(new URL("../../../../tools/docs/node_modules", import.meta.url)),
  join(folder, "node_modules"),
  "junction",
);
const empty = await serveWorkbench({ port: 0 });
afterAll(empty.close);

const printed = async (...args) =>
  JSON.parse((await promisify(execFile)(args[0], args.slice(1), { cwd: folder, maxBuffer: 1 << 28 })).stdout);

/** The results of the command, the request file and the TypeScript that the page shows. */
async function reproduced({ reproduction }) {
  const line = await reproduction("Command");
  write("study.json", await reproduction("Request file"));
  write("main.mjs", await reproduction("TypeScript"));
  return Promise.all([
    printed("sh", "-c", `${line.replace("tailfolio", `"${process.execPath}" "${launcher}"`)} --json`),
    json("run study.json"),
    printed(process.execPath, "main.mjs"),
  ]);
}

/** Two engines round their logarithms differently. */
const closeTo = (table) =>
  Object.fromEntries(Object.entries<number>(table).map(([key, value]) => [key, expect.closeTo(value, 7)]));

describe.skipIf(!executablePath || !hasRealData)("with a vendor's files", () => {
  it("goes from the drop through the three journeys, and each result is reproduced outside", async () => {
    const names = ["AAPL", "AMZN", "CSCO"].map((ticker) => `nasdaq-HistoricalData_${ticker}.csv`);
    const files = Object.fromEntries(
      names.map((name) => [name, readFileSync(realData(`as-downloaded/${name}`), "utf8")]),
    );
    for (const name of names) write(name, files[name]);
    const visit = await open(empty.url);
    const { page, field, settled, saved, go, expectAccessible } = visit;
    await visit.drop(files);
    await page.getByText(/chance of losing more than/).waitFor();
    expect(await settled()).toMatch(/3 assets/);
    const [apple, amazon] = await page.locator("#plotted option").allTextContents();
    await expectAccessible();

    await go("My risk");
    await field("risk.estimator").selectOption("ccc");
    await field("risk.window").fill("500");
    await field("risk.horizon").fill("5");
    await field("risk.shock").fill(`${apple}=-0.2`);
    await field("pasted").fill(`Symbol\tQuantity\n${apple}\t1,200\n${amazon}\t-100`);
    await page.getByRole("button", { name: "Use the pasted holdings" }).click();
    await page.getByLabel("Amount 2").fill("-150");
    await settled();
    const risk = JSON.parse(await saved("Save as JSON"));
    expect(risk.holdings).toMatchObject({ [apple]: { shares: 1200 }, [amazon]: { shares: -150 } });
    expect(await page.locator("article .callout").first().innerText()).toContain(
      Math.round(risk.money.valueAtRisk).toLocaleString("en"),
    );
    await page.locator("#horizon svg").waitFor();
    for (const result of await reproduced(visit)) {
      expect(result.forecast).toEqual(closeTo(risk.forecast));
      expect(result.stress[0].return).toBeCloseTo(risk.stress[0].return, 7);
    }
    await expectAccessible();

    await go("What to hold");
    await field("choice.objective").selectOption("min-es");
    await field("choice.estimator").selectOption("sample");
    await field("choice.window").fill("500");
    await field("limits.maxWeight").fill("0.7");
    await settled();
    await field("point").press("End");
    await page.getByText(/Point \d+ of/).waitFor();
    await settled();
    const choice = JSON.parse(await saved("Save as JSON"));
    expect(choice.weights).toEqual(closeTo(choice.frontier.at(-1).weights));
    const { asset, trade } = choice.trades.orders[0];
    expect(await saved("Save the trades as CSV")).toMatch(new RegExp(`^${asset},.*,${trade}$`, "m"));
    for (const result of await reproduced(visit)) expect(result.weights).toEqual(closeTo(choice.weights));
    await expectAccessible();

    await go("Would it have worked");
    await field("estimators.0").selectOption("go-gjrsk");
    await field("study.step").fill("2");
    await page.getByRole("button", { name: "Run the study" }).click();
    await page.getByText(/of \d+ rebalances/).waitFor();
    await page.getByRole("button", { name: "Cancel" }).click();
    await field("estimators.0").selectOption("ewma");
    await field("study.step").fill("yearly");
    await page.getByRole("button", { name: "Run the study" }).click();
    const report = await settled();
    const study = JSON.parse(await saved("Save as JSON"));
    expect(report).toContain(study.comparison.verdict);
    for (const { strategies } of await reproduced(visit))
      expect(strategies[1].metrics.finalWealth).toBeCloseTo(study.strategies[1].metrics.finalWealth, 7);
    await expectAccessible();
    expect(visit.faults).toEqual([]);
  });
});

describe.skipIf(!executablePath)("the workbench", () => {
  it("works from disk with no network, in the dark on a tablet, and keeps names as text", async () => {
    const options = { offline: true, colorScheme: "dark", viewport: { width: 820, height: 1100 } };
    const { page, drop, go, field, settled, faults, expectAccessible } = await open(
      pathToFileURL(offlinePagePath()).href,
      options,
    );
    await drop({ "prices.csv": prices });
    expect(await settled()).toContain(HOSTILE);
    await go("What to hold");
    await field("choice.estimator").selectOption("sample");
    await field("choice.objective").selectOption("min-cdar");
    expect(await settled()).toMatch(/min-cdar, solved by/);
    await expectAccessible();
    expect([faults, await page.locator("img").count()]).toEqual([[], 0]);
  });

  it("puts an error at its field and loses nothing, over a reload or in a file", async () => {
    const { page, drop, go, field, settled, saved } = await open(empty.url);
    await drop({ "prices.csv": prices });
    await settled();
    await field("reading.from").fill("January");
    expect(await field("reading.from-error").innerText()).toMatch(/2020-01-31/);
    await field("reading.from").fill("2001-06");
    await go("My risk");
    await field("risk.estimator").selectOption("sample");
    await page.getByLabel("Asset 1").fill("AA");
    await page.getByLabel("Amount 1").fill("10");
    await page
      .getByText(/AA is not in the data/)
      .first()
      .waitFor();
    await page.getByLabel("Asset 1").fill("A");
    await field("risk.window").fill("9999");
    expect(await field("risk.window-error").innerText()).toMatch(/9,?999/);
    await field("risk.window").fill("");
    const headline = (text) => /In the .*/.exec(text)[0];
    const before = headline(await settled());
    await page.reload();
    expect(headline(await settled())).toBe(before);

    write("work.json", await saved("Save work"));
    const other = await open(`${empty.url}#/risk`);
    await other.page.getByLabel("Open work").setInputFiles(join(folder, "prices.csv"));
    await other.page.getByText(/not saved work/).waitFor();
    await other.page.getByLabel("Open work").setInputFiles(join(folder, "work.json"));
    expect(headline(await other.settled())).toBe(before);
  });

  it("starts with the files that it was given, and offers a plugin's model with a form for its options", async () => {
    const given = await serveWorkbench({
      port: 0,
      files: [join(folder, "prices.csv")],
      plugins: { "mine.mjs": join(folder, "mine.mjs") },
    });
    const visit = await open(`${given.url}#/risk`);
    await visit.field("risk.estimator").selectOption("recent");
    await visit.page.getByText("Options of recent").click();
    await visit.field("risk.estimator.rows").fill("5");
    expect(await visit.field("risk.estimator.rows-error").innerText()).toMatch(/20/);
    await visit.field("risk.estimator.rows").fill("60");
    await visit.settled();
    const { forecast } = JSON.parse(await visit.saved("Save as JSON"));
    expect(forecast).toEqual(closeTo((await json("risk prices.csv -e sample --window 60")).forecast));
    expect(await visit.reproduction("Command")).toMatch(/recent:rows=60.*--plugin=mine.mjs/s);
    await given.close();
  });
});
