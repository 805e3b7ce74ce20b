// The workbench in Chromium: from the drop of a file to the first risk figure, and from an edit to the next.
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { serveWorkbench } from "@tailfolio/workbench/node";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Page, chromium } from "playwright-core";
import { findProgram } from "../../testing/programs.js";

interface Visit {
  readonly firstFigure: number;
  readonly edit: number;
  /** The longest that the page's own thread was busy, in seconds. */
  readonly longestTask: number;
  /** Compressed, of the page and its workers. */
  readonly kilobytes: number;
}

function pricesOf(days: number, count: number): Buffer {
  const { dates, values } = sampleReturns(days + 1, count);
  const prices = new Array<number>(count).fill(100);
  const rows = dates.map((date, t) => [
    date,
    ...prices.map((price, j) => (prices[j] = price * (1 + values.data[t * count + j])).toPrecision(7)),
  ]);
  return Buffer.from([["date", ...prices.map((_, j) => `S${j}`)], ...rows].join("\n"));
}

async function timed(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

async function useWorkbench(page: Page, url: string, path: string): Promise<Visit> {
  const sizes = new Map<string, number>();
  page
    .context()
    .on("response", (response) => sizes.set(response.url(), Number(response.headers()["content-length"] ?? 0)));
  page.setDefaultTimeout(300_000);
  await page.goto(url, { waitUntil: "networkidle" });
  const kilobytes = [...sizes.values()].reduce((a, b) => a + b) / 1000;
  const tasks = await page.evaluateHandle(() => {
    const durations = [0];
    new PerformanceObserver((list) => durations.push(...list.getEntries().map(({ duration }) => duration))).observe({
      type: "longtask",
    });
    return durations;
  });
  const firstFigure = await timed(async () => {
    await page.getByLabel("Choose files").setInputFiles(path);
    await page.getByText(/chance of losing more than/).waitFor();
  });
  await page.getByRole("link", { name: "My risk" }).click();
  await page.locator("#horizon svg").waitFor();
  await page.getByLabel("Asset 1").fill("S1");
  const edit = await timed(async () => {
    await page.getByLabel("Amount 1").fill("100");
    await page.getByText(/this portfolio of/).waitFor();
  });
  return { firstFigure, edit, kilobytes, longestTask: Math.max(...(await tasks.jsonValue())) / 1000 };
}

async function visit(buffer: Buffer): Promise<Visit> {
  // From disk, since Playwright would decode a buffer on the page's own thread.
  const folder = mkdtempSync(join(tmpdir(), "tailfolio-bench-"));
  writeFileSync(join(folder, "prices.csv"), buffer);
  const { url, close } = await serveWorkbench({ port: 0 });
  const browser = await chromium.launch({
    executablePath: findProgram("chromium"),
    args: ["--disable-gpu", "--disable-quic"],
  });
  try {
    return await useWorkbench(await browser.newPage(), url, join(folder, "prices.csv"));
  } finally {
    await Promise.all([browser.close(), close()]);
    rmSync(folder, { recursive: true });
  }
}

function workload(days: number, assets: number, maxSeconds?: number): object {
  return {
    id: `workbench-${assets}`,
    title: `The workbench, from the drop of ${assets} assets by ${days.toLocaleString("en")} days to a risk figure`,
    external: true,
    once: true,
    maxSeconds,
    missing: (): string | false => !findProgram("chromium") && "chromium is not installed",
    prepare: (): { run(): Promise<Visit> } => {
      const buffer = pricesOf(days, assets);
      return { run: () => visit(buffer) };
    },
    secondsOf: ({ firstFigure }: Visit): number => firstFigure,
    describe: ({ edit, longestTask, kilobytes }: Visit): string =>
      `an edit ${edit.toFixed(2)} s, the longest pause ${longestTask.toFixed(2)} s, the first load ${Math.round(kilobytes)} kB`,
  };
}

export default [workload(5000, 30, 2), workload(2500, 500)];
