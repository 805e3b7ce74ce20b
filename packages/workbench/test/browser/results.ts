import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { describe, expect, it } from "vitest";
import { pricesCsv } from "../../../cli/test/command-line.js";
import { choose } from "../../src/work.js";
import { held, openAt } from "./market.js";
import { executablePath } from "./visit.js";

describe.skipIf(!executablePath)("a result belongs to its request", () => {
  it("on the frontier", async () => {
    const choice = { estimator: choose("sample"), objective: choose("min-variance"), horizon: "10 days" };
    const { page, field, set, settled, saved, result, faults } = await openAt("choice", {
      choice,
      account: held({ A: 3.1, B: 1200.3 }),
    });
    await settled();

    // Each of the first three dots, which overlap, picks itself.
    for (const k of [3, 1, 2]) {
      await page
        .locator(".picker-panel .point")
        .nth(k - 1)
        .click({ force: true });
      expect(await settled()).toContain(`Point ${k} on the frontier`);
    }

    // The picker and the report state the same yearly figures.
    const [, mean, volatility] = await page.locator("#frontier tbody tr").nth(1).locator("> *").allTextContents();
    expect(await page.locator('label[for="point"]').innerText()).toBe(
      `Point 2 of 20: mean ${mean} and volatility ${volatility} a year`,
    );

    // Away and back, or on to a new point, and saved at once: the file is of the point that is shown.
    const trades = await saved("Save the trades as CSV");
    expect(trades + (await page.locator("#trades").innerText())).not.toMatch(/\.\d*(0{7}|9{7})\d/);
    await field("point").fill("15");
    await settled();
    await field("point").fill("2");
    expect(await saved("Save the trades as CSV")).toBe(trades);
    await field("point").fill("19");
    expect((await result()).frontierPoint).toBe(19);

    // A cost keeps the point, and a volatility target applies to it.
    await set("choice.cost", "0.1%");
    await set("limits.targetVolatility", "2%");
    const mixed = await result();
    expect([mixed.frontierPoint, mixed.trades.cost > 0]).toEqual([19, true]);
    expect(mixed.forecast.volatility * Math.sqrt(mixed.periodsPerYear / 10)).toBeCloseTo(0.02, 4);
    await set("limits.targetVolatility", "");

    // A point under the least return says so.
    const least = (mixed.frontier[10].forecast.mean * mixed.periodsPerYear) / 10;
    await field("point").fill("1");
    await set("choice.objective.minReturn", String(least));
    expect(await settled()).toMatch(/Warning\. This point's expected return is below the least/);

    // A frontier that shrinks blocks nothing.
    await field("point").fill("19");
    await set("choice.frontier", "5");
    expect(await settled()).toMatch(/no longer has the point 19/);
    expect((await result()).frontierPoint).toBeUndefined();
    expect(faults).toEqual([]);
  });

  it("when it is out of date, in sight of any part of it", async () => {
    const { page, set, settled, button, isInView } = await openAt("risk", { account: held({ A: 1400, B: 8, C: 70 }) });
    await settled();

    // Money is sorted by its amount, whatever its separators.
    await page.locator("#positions").getByText("value", { exact: true }).click();
    expect((await page.locator("#positions tbody th").allTextContents()).join("")).toBe("ACB");

    await set("risk.window", "many");
    await page.locator("#stress table").scrollIntoViewIfNeeded();
    await page.getByLabel("Amount 1").fill("5");
    await page.locator(".status .refusal").waitFor();
    expect(await page.evaluate(() => scrollY)).toBeGreaterThan(500);
    for (const said of [page.getByText(/for the earlier settings/), page.locator(".status .refusal")])
      expect(await isInView(said)).toBe(true);
    expect(Number(await page.locator("article").evaluate((each) => getComputedStyle(each).opacity))).toBeLessThan(0.5);
    expect(await button("Save as JSON").isDisabled()).toBe(true);

    // A link within the result leaves the address, and so a reload and Back, as they were.
    await set("risk.window", "");
    await settled();
    await button("Test this VaR on the past").click();
    const address = page.url();
    await page.getByText("See how this VaR held in the past").click();
    expect([page.url(), await isInView(page.locator("#track-record h2"))]).toEqual([address, true]);
  });

  it("in a study that is run again, cancelled, or fails throughout", async () => {
    const study = { step: "50", window: "100", cost: "0.001" };
    const { page, set, settled, saved, button, idle } = await openAt("study", { study });
    // The second click of two would be on Cancel.
    await button("Run the study").dblclick();
    await settled();
    const before = [await saved("Save as JSON"), await saved("Save the metrics as CSV")];
    expect(await saved("Save the returns as CSV")).toMatch(/^date,/);
    const isClipped = (boxes) =>
      boxes.filter((box) => box.scrollWidth > box.clientWidth + 1).map((box) => box.closest("section").id);
    expect(await page.locator(".scroll").evaluateAll(isClipped)).toEqual([]);

    await set("estimators.0", "go-gjrsk");
    await set("study.step", "1");
    await button("Run the study").click();
    await button("Cancel").click();
    await idle();
    expect([await saved("Save as JSON"), await saved("Save the metrics as CSV")]).toEqual(before);
    expect(await saved("Save for Excel")).toMatch(/^PK.*xl\/workbook\.xml/s);
    expect(await saved("Save the report")).toContain("ledoit-wolf / min-variance");

    await set("estimators.0", "sample");
    await set("study.step", "50");
    await set("limits.maxRisk", "es=0.00001");
    await button("Run the study").click();
    const report = await settled();
    expect(report).toMatch(/failed at every rebalance.*nothing to compare/);
    expect(report).not.toMatch(/No strategy beat|Skill or luck/);
  });

  it("with hundreds of weights on a phone", async () => {
    const files = { "wide.csv": pricesCsv(sampleReturns(40, 200)) };
    const choice = { estimator: choose("sample"), objective: choose("equal-weight"), frontier: "false" };
    const { page, settled, isInView, button, field } = await openAt("choice", { choice }, files, {
      viewport: { width: 390, height: 800 },
    });
    await settled();
    expect(await page.locator("#weights tbody tr:visible").count()).toBe(200);
    expect(
      await page.evaluate(() => [document.documentElement.scrollHeight < 5000, document.documentElement.scrollWidth]),
    ).toEqual([true, 390]);
    expect(await isInView(page.locator("h2.title"))).toBe(true);
    await button("Show the settings").click();
    for (const part of [field("choice.objective"), page.locator("h2.title")]) expect(await isInView(part)).toBe(true);
  });
});
