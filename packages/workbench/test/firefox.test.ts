import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { findProgram } from "../../../tools/testing/programs.js";
import { pricesCsv, workplace } from "../../cli/test/command-line.js";
import { offlinePagePath, serveWorkbench } from "../dist/node.js";
import { startFirefox } from "./firefox.js";

const path = findProgram("firefox-esr");
const prices = pricesCsv({ ...sampleReturns(300, 3), assets: ["A", "B", "C"] });
const { json } = workplace({ "prices.csv": prices });

describe.skipIf(!path)("in Firefox", () => {
  let [firefox, server, expected] = [];
  beforeAll(async () => {
    expected = await json("optimize prices.csv -o min-cdar -e sample --holdings A=100");
    server = await serveWorkbench({ port: 0 });
    firefox = await startFirefox(path);
  });
  afterAll(() => Promise.all([firefox?.close(), server?.close()]));

  const textOf = (selector) => firefox.run((given) => document.querySelector(given)?.textContent, selector);
  const waitFor = (selector, text = "") => expect.poll(() => textOf(selector), { timeout: 120_000 }).toContain(text);
  async function set(selector, value) {
    await waitFor(selector);
    await firefox.run(
      (given, text) => {
        const control = Object.assign(document.querySelector(given), { value: text });
        for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
      },
      selector,
      value,
    );
  }

  it.each(["served", "offline"])("the %s page gives the command line's weights, and keeps the work", async (kind) => {
    await firefox.goTo(kind === "served" ? server.url : pathToFileURL(offlinePagePath()).href);
    await waitFor(".drop");
    await firefox.run((text) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], "prices.csv"));
      document
        .querySelector(".drop")
        .dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, prices);
    await waitFor(".first-look", "chance of losing more than");
    await firefox.run(() => void (location.hash = "#/choice"));
    await set('[id="choice.estimator"]', "sample");
    await set('[id="choice.objective"]', "min-cdar");
    await set('[aria-label="Asset 1"]', "A");
    await set('[aria-label="Amount 1"]', "100");
    await waitFor('.messages[aria-busy="false"]');
    await firefox.reload();
    await waitFor("article:not(.stale) #trades");
    await waitFor("#weights svg");
    const shown = await textOf("#weights table");
    for (const [asset, weight] of Object.entries<number>(expected.weights))
      if (weight > 1e-4) expect(shown).toContain(`${asset}${(100 * weight).toFixed(2)}%`);
    expect([await textOf(".messages"), firefox.faults]).toEqual(["", []]);
  });
});
