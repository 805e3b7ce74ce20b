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
  const settled = async () => {
    await page.locator('.answer[aria-busy="false"] article:not(.stale)').waitFor();
    return page.locator(".answer").innerText();
  };
  const saved = async (button) => {
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("button", { name: button }).click(),
    ]);
    return readFileSync(await download.path(), "utf8");
  };
  return {
    page,
    context,
    faults,
    settled,
    saved,
    go: (tab) => page.getByRole("link", { name: tab, exact: true }).click(),
    field: (id) => page.locator(`[id="${id}"]`),
    async drop(files) {
      await page.locator(".drop").first().waitFor();
      const dataTransfer = await page.evaluateHandle((given) => {
        const transfer = new DataTransfer();
        for (const [name, text] of given) transfer.items.add(new File([text], name));
        return transfer;
      }, Object.entries<string>(files));
      await page.locator(".drop").first().dispatchEvent("drop", { dataTransfer });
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
