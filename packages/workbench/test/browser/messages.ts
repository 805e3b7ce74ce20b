import { describe, expect, it } from "vitest";
import { held, openAt } from "./market.js";
import { executablePath } from "./visit.js";

describe.skipIf(!executablePath)("every message is where the eye is", () => {
  it("at its field, in the page's words, and no longer than its cause", async () => {
    const { page, field, set, go, settled, isInView, result, button } = await openAt("risk", {
      account: held({ A: 1, B: 2, C: 3 }),
    });
    const mistakes = async (cases) => {
      for (const [id, text, words] of cases) {
        await set(id, text);
        const message = await field(`${id}-error`).innerText();
        expect([message, await isInView(field(`${id}-error`))], id).toEqual([expect.stringMatching(words), true]);
        expect(await page.locator(".status").innerText()).not.toMatch(
          /--[a-z]|\(option|Invalid input|expected \w+, received|Too (big|small)/,
        );
        await set(id, "");
        expect(await page.locator(".error").count()).toBe(0);
      }
    };
    await mistakes([
      ["risk.window", "9999", /window is 9999/],
      ["risk.stress", "covvid", /Did you mean "covid"/],
      ["risk.shock", "Z=-20%", /Z, which is not in the data/],
      ["risk.paths", "0", /Give 1 or more/],
      ["risk.riskFree", "rates.csv", /No file called/],
      ["risk.horizon", "2 weeks", /number of (trading )?days/],
      ["risk.alpha", "100", /such as 99%/],
      ["account.options.prices", "Z=3", /Z, which is not in the data/],
    ]);
    await page.getByLabel("Confidence").fill("99%");
    await page.getByLabel("Time ahead").fill("10 days");
    expect(await result()).toMatchObject({ alpha: 0.01, horizon: 10 });

    // Every bad row is marked at once, whoever finds it.
    const marked = () =>
      page.locator('[aria-label^="Asset "][aria-invalid]').evaluateAll((inputs) => inputs.map(({ value }) => value));
    await page.getByLabel("Asset 1").fill("X");
    await page.getByLabel("Asset 3").fill("Y");
    await expect.poll(marked, { timeout: 90_000 }).toEqual(["X", "Y"]);
    await page.getByLabel("Amount 2").fill("two");
    await expect.poll(marked, { timeout: 90_000 }).toEqual(["X", "B", "Y"]);
    for (let k = 0; k < 3; k++) await button("Undo").click();
    await settled();

    // The status leads to a field on another tab.
    await go("Data");
    await set("reading.from", "January");
    await go("What to hold");
    await page.locator(".status").getByText("From", { exact: true }).click();
    await expect.poll(() => page.evaluate(() => document.activeElement.id)).toBe("reading.from");
    await set("reading.from", "");
    await go("What to hold");
    await settled();
    await mistakes([
      ["limits.maxWeight", "10%", /sums to 0.4/],
      ["choice.benchmark", "Z", /Z is not in the data/],
      ["choice.cost", "5", /basis points/],
    ]);

    // Bounds, groups and sums have editors.
    for (const [title, noun, entries] of [
      ["single assets", "Bound", { asset: "A", least: "35%", most: "0.3" }],
      ["groups", "Group", { least: "60%", "member 1": "C", "member 2": "D" }],
      ["sums", "Sum", { least: "0", most: "0", "member 1": "C", "member 2": "D", "multiplier 2": "-2" }],
    ] as const) {
      await page.getByText(`Limits on ${title}`).click();
      await button(`Add a ${noun.toLowerCase()}`).click();
      await expect.poll(() => page.evaluate(() => document.activeElement.ariaLabel)).toMatch(`${noun} 1`);
      for (const [label, text] of Object.entries(entries)) await page.getByLabel(`${noun} 1: ${label}`).fill(text);
    }
    expect(await field("limitRows.bounds.0-error").innerText()).toBe("The least is above the most.");
    await page.getByLabel("Bound 1: most").fill("35%");
    const { A, C, D } = (await result()).weights;
    expect([A, C - 2 * D, Math.min(C + D, 0.6)]).toEqual([0.35, 0, 0.6].map((value) => expect.closeTo(value, 8)));

    // A study's mistakes show before it is run, and go with their cause.
    await go("Would it have worked");
    await mistakes([["study.step", "often", /monthly/]]);
  });
});
