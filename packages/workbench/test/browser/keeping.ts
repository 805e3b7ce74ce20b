import { randomBytes } from "node:crypto";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { serveWorkbench } from "../../dist/node.js";
import { folder, held, openAt, server, single, workFile, write } from "./market.js";
import { executablePath, open } from "./visit.js";

const stored = (name) => readFileSync(new URL(`../stored/${name}`, import.meta.url), "utf8");
const assetsIn = (page) =>
  page.locator('[aria-label^="Asset "]').evaluateAll((inputs) => inputs.map(({ value }) => value).join(""));

describe.skipIf(!executablePath)("work is never lost", () => {
  it("to a second tab, a double click, Open work or New", async () => {
    const first = await openAt("risk", { account: held({ A: 1, B: 2, C: 3, D: 4 }) });
    const { page, button, context } = first;

    await button("Remove B").dblclick();
    expect(await assetsIn(page)).toBe("ACD");
    await expect.poll(() => page.evaluate(() => document.activeElement.ariaLabel)).toBe("Asset 2");
    await button("Undo").click();
    expect(await assetsIn(page)).toBe("ABCD");
    await page.keyboard.press("Control+Shift+Z");
    await first.kept();

    const second = await open(`${server.url}#/risk`, { context });
    await second.page.getByLabel("Amount 1").fill("222");
    await page.getByLabel("Amount 1").fill("111");
    for (const [visit, amount] of [
      [first, "111"],
      [second, "222"],
    ] as const) {
      await visit.kept();
      await visit.page.reload();
      expect([await visit.page.getByLabel("Amount 1").inputValue(), await assetsIn(visit.page)]).toEqual([
        amount,
        "ACD",
      ]);
    }
    // A reload just after a key loses nothing either.
    await second.page.getByLabel("Amount 1").fill("333");
    await second.page.reload();
    expect([await second.page.getByLabel("Amount 1").inputValue(), second.faults]).toEqual(["333", []]);
    await second.page.close();

    // Saved work opens wherever it is dropped, and what it replaces outlives a reload.
    await first.drop({ "other.json": await workFile({ account: held({ B: 7 }) }) }, ".answer");
    await page.getByText(/What you had is under Earlier work/).waitFor();
    await first.kept();
    await page.reload();
    // New at once, while the workers are still starting.
    await button("New").click();
    await button("Earlier work").click();
    await page.locator(".works li").nth(2).waitFor();
    expect(await page.locator(".works .link").allTextContents()).toEqual(
      ["1 position", "3 positions", "3 positions"].map((rows) => `prices.csv, ${rows}`),
    );
    await page.locator(".works .link").nth(1).click();
    await first.go("My risk");
    expect([await page.getByLabel("Amount 1").inputValue(), await first.field("risk.estimator").inputValue()]).toEqual([
      "111",
      "sample",
    ]);
    await first.settled();
    expect(first.faults).toEqual([]);

    // A store that is full takes each write and then aborts the transaction.
    await page.evaluate(() => {
      const { put } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.put = function (value, key) {
        const request = put.call(this, value, key);
        if (value.size > 50_000)
          request.addEventListener("success", () => queueMicrotask(() => this.transaction.abort()));
        return request;
      };
    });
    await first.drop({ "large.txt": randomBytes(50_000).toString("hex") }, ".answer");
    await button("Something for a setting").click();
    await page.getByText(/cannot keep your work/).waitFor();
    await button("New").click();
    await page.getByText(/cannot keep the present work/).waitFor();
    await button("Cancel").click();
    expect(JSON.parse(await first.saved("Save work")).files).toHaveLength(2);
  });

  it("to the files that the command was given, which each run takes", async () => {
    let running = await serveWorkbench({ port: 0 });
    onTestFinished(() => running.close());
    const { page, drop, button, kept } = await open(running.url);
    const restart = async (name) => {
      await kept();
      await running.close();
      running = await serveWorkbench({ port: Number(new URL(running.url).port), files: [join(folder, name)] });
      await page.reload();
    };
    await drop({ "work.json": await workFile({ account: held({ A: 5 }) }, { "mine.csv": single("A", "A") }) });
    await button("mine.csv").waitFor();
    await restart("prices.csv");
    await button("Remove prices.csv").click();
    await button("Earlier work").click();
    await button("mine.csv, 1 position").click();
    await button("mine.csv").waitFor();
    await restart("prices.csv");
    await button("prices.csv").waitFor();

    // A folder is taken for its files.
    mkdirSync(join(folder, "export/more"), { recursive: true });
    write("export/.DS_Store", "");
    for (const [path, name] of [
      ["export/e.csv", "E"],
      ["export/more/f.csv", "F"],
    ])
      write(path, single("A", name));
    const control = await page.context().newCDPSession(page);
    const data = { items: [], files: [join(folder, "export")], dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"])
      await control.send("Input.dispatchDragEvent", { type, x: 800, y: 400, data });
    await button("f.csv").waitFor();
    expect(await page.locator(".files .link").allTextContents()).toEqual(["prices.csv", "e.csv", "f.csv"]);
  });

  it("that the last release kept in the browser or in a file", async () => {
    const { shown, ...database } = JSON.parse(stored("browser-1.json"));
    const { page, field, go, settled, drop, saved } = await open(`${server.url}licences.txt`);
    await page.evaluate(async ({ name, version, stores }) => {
      for (const file of stores.work["format-1"].files) file.content = new Blob([file.content.blob]);
      const request = indexedDB.open(name, version);
      request.onupgradeneeded = () => request.result.createObjectStore("work").put(stores.work["format-1"], "format-1");
      await new Promise((resolve) => (request.onsuccess = resolve));
    }, database);
    await page.goto(`${server.url}#/risk`);
    expect(await settled()).toContain(shown.risk);
    expect([await field("risk.alpha").inputValue(), await field("risk.shock").inputValue()]).toEqual(["99%", "A=-0.2"]);
    await go("What to hold");
    expect(await settled()).toContain(shown.weights);
    expect(await page.getByLabel("Sum 1: multiplier 2").inputValue()).toBe("-2");
    await go("Would it have worked");
    expect(await field("study.weights").inputValue()).toBe("A=0.6,B=0.4");

    await drop({ "work.json": stored("work-1.json") }, ".answer");
    await page.getByText(/Opened work.json/).waitFor();
    const { files, ...settings } = JSON.parse(stored("work-1.json"));
    expect(JSON.parse(await saved("Save work"))).toMatchObject({
      ...settings,
      format: 2,
      files: [{ content: files[0].content }],
    });
  });
});
