import { readReturns } from "@tailfolio/data";
import fc from "fast-check";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, describe, expect, it, vi } from "vitest";
import { formatResult, parseResult, renderPage, reportFiles } from "../src/index.js";
import { checkReportFolder, readResult, writeReport } from "../src/node.js";
import { awkwardStudy, fit, market, optimize, risk, study } from "./results.js";

vi.mock("node:fs", async (original) => {
  const real = await original<typeof fs>();
  return { ...real, writeFileSync: vi.fn(real.writeFileSync), renameSync: vi.fn(real.renameSync) };
});
afterEach(() => void vi.resetAllMocks());

const root = fs.mkdtempSync(join(tmpdir(), "tailfolio-report-"));
afterAll(() => fs.rmSync(root, { recursive: true }));
const newFolder = () => fs.mkdtempSync(join(root, "out-"));
const contents = (folder: string) =>
  Object.fromEntries(fs.readdirSync(folder).map((name) => [name, fs.readFileSync(join(folder, name), "utf8")]));
const backtest = await awkwardStudy();

describe("CSV files", () => {
  it("hold returns that read back exactly", async () => {
    const content = (await reportFiles(backtest)).get("returns.csv")!;
    const { returns } = await readReturns({ name: "returns.csv", content }, { input: "returns", assets: ["1/N"] });
    expect(returns.dates).toEqual(backtest.benchmark.dates);
    expect([...returns.values.data]).toEqual(backtest.benchmark.returns);
  });

  it("keep formulas as text, and negative numbers as numbers", async () => {
    const files = await reportFiles(optimize);
    expect(files.get("weights.csv")!.split("\n").slice(2)).toEqual([
      "'=1+1,-0.1,-0.05",
      "__proto__,0.7,0.8",
      '"a, ""b""",0,0',
      "cash,0.1,",
      "",
    ]);
    for (const [name, text] of [...files, ...(await reportFiles(backtest))])
      if (name.endsWith(".csv")) expect(text, name).not.toMatch(/(^|[,"])=/m);
  });

  it("give every asset's weight at every rebalance", async () => {
    const lines = (await reportFiles(backtest)).get("weights.csv")!.trim().split("\n");
    expect(lines).toHaveLength(1 + 6 * backtest.benchmark.rebalances.length);
    expect(lines.at(-1)).toMatch(/^1\/N,[\d-]+,ok,[\d.]+,0,0.25,0.25,0.25,0.25$/);
  });
});

describe("the report's folder", () => {
  it("is created, and a rerun replaces the earlier report and nothing else", async () => {
    const folder = join(newFolder(), "a", "b");
    checkReportFolder(folder, "optimize");
    expect(fs.existsSync(join(folder, ".."))).toBe(false);
    await writeReport(optimize, folder);
    fs.writeFileSync(join(folder, "mine.csv"), "mine");
    fs.appendFileSync(join(folder, "trades.csv"), "edited");
    checkReportFolder(folder, "fit");
    await writeReport(fit, folder);
    expect(contents(folder)).toEqual({
      ...Object.fromEntries(await reportFiles(fit)),
      "mine.csv": "mine",
      "trades.csv": expect.stringMatching(/edited$/),
      ".tailfolio-files": expect.any(String),
    });
  });

  it.each([backtest, fit, risk, optimize])(
    "is refused for $command, early and late, over a user's file",
    async (result) => {
      const optional = ["frontier.csv", "cloud.csv", "trades.csv"];
      for (const name of (await reportFiles(result)).keys()) {
        const folder = newFolder();
        fs.writeFileSync(join(folder, name), "mine");
        if (!optional.includes(name)) expect(() => checkReportFolder(folder, result.command)).toThrow(name);
        await expect(writeReport(result, folder)).rejects.toThrow(/would overwrite .*Move that file/);
        expect(contents(folder)).toEqual({ [name]: "mine" });
      }
    },
  );

  it("is refused over an edited file, a link, a file in its place, or its own input", async () => {
    const [edited, linked] = [newFolder(), newFolder()];
    await writeReport(risk, edited);
    expect(() => checkReportFolder(edited, "fit", [join(edited, "weights.csv")])).toThrow("which it is made from");
    fs.appendFileSync(join(edited, "weights.csv"), "mine");
    await expect(writeReport(risk, edited)).rejects.toThrow("weights.csv");
    fs.symlinkSync(join(edited, "absent"), join(linked, "report.html"));
    await expect(writeReport(risk, linked)).rejects.toThrow("report.html");
    expect(() => checkReportFolder(join(edited, "weights.csv", "out"), "risk")).toThrow("is a file");
  });

  it("leaves a user's own copy of the result as it is", async () => {
    const folder = newFolder();
    const saved = Buffer.from(`\uFEFF${JSON.stringify(risk, null, 2)}`, "utf16le");
    fs.writeFileSync(join(folder, "result.json"), saved);
    await writeReport(await readResult(join(folder, "result.json")), folder);
    expect(fs.readFileSync(join(folder, "result.json"))).toEqual(saved);
    expect(contents(folder)["report.html"]).toBe(await renderPage(risk));
  });

  it("reads a result saved as UTF-16 of either order, and refuses a legacy code page", async () => {
    const path = join(newFolder(), "saved.json");
    fs.writeFileSync(path, Buffer.from(`\uFEFF${JSON.stringify(risk)}`, "utf16le").swap16());
    expect(await readResult(path)).toEqual(risk);
    fs.writeFileSync(path, Buffer.from(JSON.stringify({ ...risk, notes: ["Nestlé"] }), "latin1"));
    await expect(readResult(path)).rejects.toThrow("not Unicode text");
  });

  it("keeps the earlier report whole when the disk fills up", async () => {
    const folder = newFolder();
    await writeReport(risk, folder);
    const before = contents(folder);
    const write = vi.mocked(fs.writeFileSync);
    write.mockImplementationOnce(write.getMockImplementation()!).mockImplementationOnce(() => {
      throw new Error("ENOSPC: no space left on device");
    });
    await expect(writeReport(optimize, folder)).rejects.toThrow(/Cannot write the report.*no space/);
    expect(contents(folder)).toEqual(before);
  });

  it("can be reused after a run stopped between two files", async () => {
    const folder = newFolder();
    await writeReport(risk, folder);
    const rename = vi.mocked(fs.renameSync);
    const real = rename.getMockImplementation()!;
    rename
      .mockImplementationOnce(real)
      .mockImplementationOnce(real)
      .mockImplementationOnce(() => {
        throw new Error("stopped");
      });
    await expect(writeReport(optimize, folder)).rejects.toThrow("stopped");
    await writeReport(optimize, folder);
    expect(contents(folder)).toMatchObject(Object.fromEntries(await reportFiles(optimize)));
  });
});

describe("a saved result", () => {
  it.each([backtest, fit, risk, optimize])("of $command draws the same files again", async (result) => {
    expect(await reportFiles(parseResult(JSON.stringify(result)))).toEqual(await reportFiles(result));
  });

  it.each([
    ['{"format":1,', "not JSON"],
    ["null", "no format number"],
    [JSON.stringify({ ...risk, format: 2 }), "format 2, and this version reads format 1. Upgrade"],
    [JSON.stringify({ format: 1, command: "inspect" }), "Only a result of"],
    [JSON.stringify({ ...risk, forecast: {} }), "damaged at forecast.mean"],
  ])("is refused with the cause (%#)", (json, cause) => expect(() => parseResult(json)).toThrow(cause));

  it("is drawn or refused, whichever part of it is damaged", async () => {
    const damage = fc.constantFrom<unknown>(undefined, null, "text", -1, [], {});
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(backtest, fit, risk, optimize),
        fc.array(fc.nat(), { minLength: 1, maxLength: 6 }),
        damage,
        async (result, steps, value) => {
          const copy = JSON.parse(JSON.stringify(result));
          let [owner, key] = [{ copy }, "copy"] as [Record<string, unknown>, string];
          for (const step of steps) {
            const inner = owner[key];
            const keys = typeof inner === "object" ? Object.keys(inner ?? {}) : [];
            if (keys.length > 0) [owner, key] = [inner as typeof owner, keys[step % keys.length]];
          }
          owner[key] = value;
          let parsed;
          try {
            parsed = parseResult(JSON.stringify(copy));
          } catch (error) {
            return void expect(error).toHaveProperty("kind", "input");
          }
          expect(formatResult(parsed)).not.toBe("");
          expect((await reportFiles(parsed)).has("report.html")).toBe(true);
        },
      ),
      { numRuns: 300 },
    );
  });
});

it("stays under 3 MB for ten strategies over 15 years, also when they trade daily", async () => {
  const strategies = [{ estimator: "ewma", objective: "hrp" }];
  const one = await study(market(60 + 15 * 252, 12), { step: 1, compare: false, strategies });
  const ten = Array.from({ length: 10 }, (_, k) => ({ ...one.strategies[0], name: `strategy ${k}` }));
  expect(Buffer.byteLength(await renderPage({ ...one, strategies: ten }))).toBeLessThan(3e6);
});
