// Runs the manual. A js block is a module, and a line of an sh block that starts the command line is a command.
// A block whose first line is a comment with a file's name is saved under that name for the examples after it.
import { simulatedMarket } from "@tailfolio/data";
import { execFile } from "node:child_process";
import { existsSync, readFileSync, readdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { afterAll, describe, expect, it } from "vitest";
import { launcher, pricesCsv, workplace } from "../../../packages/cli/test/command-line.js";
import { findProgram } from "../../testing/programs.js";
import { startRedis } from "../../testing/redis-server.js";

const root = fileURLToPath(new URL("../../..", import.meta.url));
const read = (path) => readFileSync(join(root, path), "utf8");
const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(root, "docs"), { recursive: true }).flatMap((name) =>
    name.endsWith(".md") ? [`docs/${name}`] : [],
  ),
  ...readdirSync(join(root, "packages")).map((name) => `packages/${name}/README.md`),
];
const prices = pricesCsv(simulatedMarket());
const COMMAND = /^(?:tailfolio|npx tailfolio|npm start --) (.*)/gm;
const execute = promisify(execFile);
const redisServer = findProgram("redis-server");
const redis = redisServer && (await startRedis(redisServer));
afterAll(() => redis?.stop());
const env = { ...process.env, REDIS_URL: redis?.url };

describe.each(pages)("%s", (page) => {
  const text = read(page);
  const { folder, write } = workplace({ "prices.csv": prices, "package.json": '{ "type": "module" }' });
  symlinkSync(join(root, "tools/docs/node_modules"), join(folder, "node_modules"), "junction");
  const succeeds = async (...args) => {
    const { code = 0, stderr } = await execute(process.execPath, args, { cwd: folder, env, maxBuffer: 1 << 28 }).catch(
      (error) => error,
    );
    expect(code, stderr).toBe(0);
  };

  const blocks = [...text.matchAll(/^```(\w+)\n(.*?)^```/gms)];
  blocks.forEach(([, language, code], k) => {
    const file = /^(?:\/\/|#) ([\w-]+\.\w+)\n/.exec(code)?.[1] ?? `example-${k + 1}.${language}`;
    write(file, code);
    if (language === "js") it.skipIf(code.includes("REDIS_URL") && !redis)(`runs ${file}`, () => succeeds(file));
    if (language !== "sh") return;
    for (const [, line] of code.replaceAll("\\\n", " ").matchAll(COMMAND)) {
      const words = line.replace(/ (#|>).*/, "").match(/"[^"]*"|\S+/g);
      it(`runs tailfolio ${line}`, () => succeeds(launcher, ...words.map((word) => word.replaceAll('"', ""))));
    }
  });

  it("links only to files that exist", () => {
    const targets = [...text.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
  });

  if (page.startsWith("packages/"))
    it("has an example", () => expect(blocks.map(([, language]) => language)).toContain("js"));
});

it("the plugin guide shows the generator's files, within their promised lengths", () => {
  for (const [name, most] of [
    ["winsorised.js", 39],
    ["min-var.js", 19],
  ]) {
    const code = read(`tools/create-plugin/template/${name}`);
    expect(read("docs/plugins.md")).toContain(code);
    expect(code.trim().split("\n").length).toBeLessThanOrEqual(most);
  }
});

it("the reference is current", async () => {
  const { reference } = await import("../reference.js");
  expect(read("docs/reference.md"), 'Run "npm run reference".').toBe(await reference());
});
