import { type Study } from "@tailfolio/backtest";
import { type Browser, type Page, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { findProgram } from "../../../tools/testing/programs.js";
import { fallsOf } from "../src/html/wealth-path.js";
import { type Result, renderPage } from "../src/index.js";
import { thinned } from "../src/page/drawing.js";
import { AWKWARD, SCRIPT, awkwardStudy, fit, market, optimize, risk, study } from "./results.js";

it("finds each fall with its recovery, deepest first", () => {
  expect(fallsOf({ dates: [], values: [1, 0.75, 1, 2, 1.5, 1, 1.9] })).toEqual([
    { peak: 3, trough: 5, depth: 0.5 },
    { peak: 0, trough: 1, recovery: 2, depth: 0.25 },
  ]);
});

it("thins a long line without losing a spike", () => {
  const values = Array.from({ length: 10_000 }, (_, t) => (t === 4321 ? -9 : Math.sin(t)));
  expect(thinned(values, 300)).toContain(4321);
  expect(thinned(values, 300).length).toBeLessThan(310);
});

const executablePath = findProgram("chromium");

describe.skipIf(!executablePath)("the page in Chromium", () => {
  let browser: Browser;
  let backtest: Awaited<ReturnType<typeof awkwardStudy>>;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
    backtest = await awkwardStudy();
  });
  afterAll(() => browser?.close());

  /** Opens a page offline, and fails on any error, request or script that a name brought in. */
  async function visit(result: Result, width: number, look: (page: Page) => Promise<void>) {
    const page = await browser.newPage({ viewport: { width, height: 800 }, offline: true });
    page.setDefaultTimeout(30_000);
    const problems: string[] = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => problems.push(message.text()));
    page.on("request", (request) => problems.push(request.url()));
    await page.setContent(await renderPage(result));
    for (const chart of await page.locator(".chart:visible").all()) await chart.locator("svg").first().waitFor();
    await look(page);
    const found = await page.evaluate(() => ({
      ran: "ran" in window,
      injected: document.querySelectorAll("img, b").length,
      overflow: document.documentElement.scrollWidth - innerWidth,
      broken: /NaN|undefined|\[object/.exec(document.querySelector("main")!.innerHTML.replace(/<pre[^]*/, "")),
    }));
    expect({ ...found, problems }).toEqual({ ran: false, injected: 0, overflow: 0, broken: null, problems: [] });
    await page.close();
  }

  async function tooltipOf(page: Page, section: string) {
    const chart = page.locator(`#${section} svg:visible`).first();
    await chart.hover();
    await chart.locator("[aria-label=tip] text").waitFor();
    return chart.locator("[aria-label=tip]").textContent();
  }

  it("draws a study, with names as text, tooltips and every failure", () =>
    visit(backtest, 1200, async (page) => {
      expect(await page.locator("h2").allTextContents()).toEqual([
        ...["Comparison", "Wealth", "Skill or luck", "Where the return came from", "Heat map"],
        ...["Years and months", "Rolling figures"],
        ...["Weights", "Value at risk", "Worst periods", "Histogram", "Correlations"],
        ...["Repeats", "Holding periods", "Notes", "Reproduce"],
      ]);
      expect(await page.locator("#comparison tbody th").first().textContent()).toBe(SCRIPT);
      await page.selectOption("#weights select", "1/N");
      expect(await tooltipOf(page, "weights")).toContain("__proto__: 25.0%");
      expect(await page.locator("#weights .key:visible").allTextContents()).toEqual(AWKWARD);
      expect(await tooltipOf(page, "wealth")).toMatch(/\d{4}-\d\d-\d\d: \d\.\d{3}/);
      const dots = page.locator("#value-at-risk [data-mark=dot] circle");
      expect(await dots.count()).toBe(backtest.strategies[0].risk!.coverage!.failures);
      expect(await page.locator("#repeats [data-mark=line]").count()).toBe(3 + 1);
      const notes = await page.locator("#notes").textContent();
      const fallbacks = backtest.strategies.at(-1)!.rebalances.filter(({ status }) => status === "fallback");
      for (const text of ["The <b>fit</b> gave up.", ...fallbacks.map(({ date }) => date)])
        expect(notes).toContain(text);
    }));

  it("shows a study that gives the same returns again", () =>
    visit(backtest, 390, async (page) => {
      const { format, ...shown } = JSON.parse((await page.locator("#study").textContent())!);
      const again = await study({ ...market(260), assets: AWKWARD }, shown as Study);
      expect(format).toBe(1);
      expect(await page.locator("#reproduce").textContent()).toContain(again.provenance.data.hash);
      const record = ({ strategies }: typeof again) =>
        strategies.map(({ name, seed, returns }) => ({ name, seed, returns }));
      expect(record(again)).toEqual(record(backtest));
    }));

  it("fits 30 strategies without dates on a phone, sorts them and highlights one", async () => {
    const grid = { "estimator.lambda": Array.from({ length: 15 }, (_, k) => (85 + k) / 100) };
    const strategies = ["min-variance", "hrp"].map((objective) => ({ estimator: "ewma", objective, grid }));
    const returns = market(160, 14);
    const result = await study(
      { ...returns, dates: returns.dates.map((_, t) => String(t + 1)) },
      { strategies, compare: false },
    );
    await visit(result, 360, async (page) => {
      const sharpes = async () =>
        (await page.locator("#comparison table").first().locator("td:nth-child(5)").allTextContents()).map(Number);
      const descending = (await sharpes()).sort((a, b) => b - a);
      expect(descending).toHaveLength(31);
      for (const expected of [descending, descending.toReversed()]) {
        await page.locator("#comparison").getByRole("button", { name: "Sharpe" }).click();
        expect(await sharpes()).toEqual(expected);
      }
      const coloured = page.locator("#wealth svg").first().locator('[data-mark=line][stroke^="#"]');
      expect(await coloured.count()).toBe(5);
      await page.locator("#wealth [aria-pressed=false]").last().click();
      expect(await coloured.count()).toBe(6);
      expect(await page.locator("#heat-map td:visible").count()).toBe(30);
    });
  });

  it("draws a fit's volatility and QQ plot", () =>
    visit(fit, 390, async (page) => {
      expect(await tooltipOf(page, "volatility")).toMatch(/2024-01-03.*return: -2.00%.*volatility: 1.00%/);
      expect(await page.locator("#residuals circle").count()).toBe(3);
    }));

  it("draws weights, risk contributions and the frontier", async () => {
    await visit(optimize, 390, async (page) => {
      expect(await page.locator("#weights .key").allTextContents()).toEqual(["weight", "share of variance"]);
      expect(await page.locator("#weights [data-mark=rect] rect").count()).toBe(4 + 3);
      expect(await page.locator("#frontier .key:visible").allTextContents()).toEqual([
        "candidates",
        "frontier",
        "chosen",
      ]);
    });
    await visit(risk, 1200, async (page) => expect(await tooltipOf(page, "positions")).toContain("weight: 25.00%"));
  });
});
