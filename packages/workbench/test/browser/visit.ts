// The built workbench in Chromium, and the command line beside it.
import { AxeBuilder } from "@axe-core/playwright";
import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { findProgram } from "../../../../tools/testing/programs.js";

export const executablePath = findProgram("chromium");
const browser =
  executablePath && (await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] }));
afterAll(() => browser?.close());

/** A page that records every error, and every request that does not go to its own origin. */
export async function open(url, { context: shared = undefined, ...options } = {}) {
  const context = shared ?? (await browser.newContext({ viewport: { width: 1280, height: 900 }, ...options }));
  if (!shared) onTestFinished(() => context.close());
  const page = await context.newPage();
  page.setDefaultTimeout(Number(process.env.TAILFOLIO_PATIENCE ?? 90_000));
  const faults = [];
  page.on("pageerror", ({ message }) => faults.push(message));
  page.on("dialog", (dialog) => (faults.push(`asked: ${dialog.type()}`), dialog.accept()));
  context.on("request", (request) => {
    if (!request.url().startsWith(url.replace(/#.*/, "")) && !/^(blob|data):/.test(request.url()))
      faults.push(request.url());
  });
  await page.goto(url);
  const idle = () => page.locator('.answer[aria-busy="false"]').waitFor();
  const settled = async () => {
    await page.locator('.answer[aria-busy="false"] article:not(.stale)').waitFor();
    return page.locator(".answer").innerText();
  };
  const button = (name) =>
    page
      .locator("button:visible")
      .and(page.getByText(name, { exact: true }).or(page.getByLabel(name, { exact: true })));
  const saved = async (name) => {
    const [download] = await Promise.all([page.waitForEvent("download"), button(name).click()]);
    return readFileSync(await download.path(), "utf8");
  };
  const field = (id) => page.locator(`[id="${id}"]`);
  return {
    ...{ page, context, faults, idle, settled, saved, field, button },
    go: (tab) => page.locator("nav").getByText(tab, { exact: true }).click(),
    result: async () => JSON.parse(await saved("Save as JSON")),
    kept: () => page.locator('.messages[aria-busy="false"]').waitFor({ state: "attached" }),
    /** Unfolds a field and fills it in. */
    async set(id, text) {
      const tag = await field(id).evaluate((control) => {
        for (let fold = control.closest("details"); fold; fold = fold.parentElement.closest("details"))
          fold.open = true;
        return control.tagName;
      });
      await (tag === "SELECT" ? field(id).selectOption(text) : field(id).fill(text));
    },
    /** Whether nothing hides the middle of an element, and it is within the window. */
    isInView: (locator) =>
      locator.evaluate((element) => {
        const { x, y, width, height } = element.getClientRects()[0];
        return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
      }),
    async drop(files, target = ".drop") {
      await page
        .locator(target)
        .first()
        .evaluate((zone, given) => {
          const dataTransfer = new DataTransfer();
          for (const [name, text] of given) dataTransfer.items.add(new File([text], name));
          zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
        }, Object.entries<string>(files));
    },
    async reproduction(form) {
      await page.getByRole("radio", { name: form }).check();
      return page.locator("#reproduce pre").innerText();
    },
    async expectAccessible() {
      const { violations } = await new AxeBuilder({ page }).analyze();
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`)).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
    },
  };
}
