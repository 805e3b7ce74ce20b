import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { plugins } from "../../cli/src/index.js";
import { launcher, workplace } from "../../cli/test/command-line.js";
import { BUILT_IN } from "../src/engine/built-in.js";
import { formatWork, parseWork } from "../src/index.js";
import { NEW_WORK } from "../src/work.js";

const { folder, run } = workplace({
  "prices.csv": "date,A\n2024-01-30,100\n",
  "other.csv": "not given",
  "needs-node.mjs": 'import "node:fs"; export default { name: "needs-node", apiVersion: 1 };',
});
const child = spawn(process.execPath, [launcher, "ui", "prices.csv", "--port", "0", "--no-open"], { cwd: folder });
afterAll(() => void child.kill());
const url = new URL(String((await once(child.stdout, "data"))[0]).trim());

async function ask(path, options = {}) {
  const [response] = await once(request({ host: url.hostname, port: url.port, path, ...options }).end(), "response");
  return { status: response.statusCode, headers: response.headers, body: (await response.toArray()).join("") };
}

it("serves the application and the given file on loopback, and nothing else", async () => {
  expect(url.hostname).toBe("127.0.0.1");
  const page = await ask("/");
  expect([page.status, page.headers["content-security-policy"]]).toEqual([
    200,
    expect.stringContaining("connect-src 'self'"),
  ]);
  const [file] = JSON.parse((await ask("/given.json")).body).files;
  expect([file.name, (await ask(`/${file.url}`)).body]).toEqual(["prices.csv", "date,A\n2024-01-30,100\n"]);
  for (const path of ["/other.csv", "/files/1", "/files/../other.csv", "/../../package.json"])
    expect((await ask(path)).status, path).toBe(404);
  expect((await ask("/", { method: "POST" })).status).toBe(405);
});

it("answers only to its own name", async () => {
  expect((await ask("/files/0", { headers: { host: `localhost:${url.port}` } })).status).toBe(200);
  for (const host of [`example.invalid:${url.port}`, "localhost:1"])
    expect((await ask("/files/0", { headers: { host } })).status).toBe(403);
});

it.concurrent.each([
  ["ui absent.csv --no-open", /absent.csv: there is no such file/],
  [`ui --port ${url.port} --no-open`, /Cannot listen on port/],
  ["ui --plugin needs-node.mjs --no-open", /cannot run in a browser.*node:fs/],
  ["ui --export prices.csv", /exists already/],
])("refuses %s", async (line, message) => {
  expect(await run(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

it("exports the offline page", async () => {
  expect((await run("ui --export page.html")).status).toBe(0);
  const page = readFileSync(join(folder, "page.html"), "utf8");
  expect(page).toContain('id="worker"');
  const licences = page.slice(page.indexOf('id="licences">'));
  for (const library of ["zod", "ml-matrix", "preact", "yaml"])
    expect(licences).toMatch(new RegExp(`(^|, |>)${library}(,|$)`, "m"));
});

it("has the command line's models", () => expect(BUILT_IN).toEqual(plugins));

it("saved work comes back with its files' bytes, and what is damaged or newer is refused", async () => {
  const bytes = Uint8Array.from({ length: 70_000 }, (_, k) => k % 256);
  const text = await formatWork({
    ...NEW_WORK,
    files: [{ id: "1", name: "a.xls", use: "factors", content: new Blob([bytes]) }],
  });
  const { files, ...rest } = parseWork(text);
  expect({ ...rest, files: [] }).toEqual(NEW_WORK);
  expect(new Uint8Array(await files[0].content.arrayBuffer())).toEqual(bytes);
  expect(() => parseWork(text.replace('"format":2', '"format":3'))).toThrow(/format 3.*Upgrade/);
  expect(() => parseWork(text.replace('"unit":"shares"', '"unit":1'))).toThrow(/damaged at account/);
  expect(() => parseWork(text.slice(0, -9))).toThrow(/cut short/);
});

it("work that was saved in format 1 opens whole", async () => {
  const text = readFileSync(new URL("stored/work-1.json", import.meta.url), "utf8");
  const work = parseWork(text);
  expect(await work.files[0].content.text()).toContain("2024-01-03,11,19");
  expect(JSON.parse(await formatWork(work))).toMatchObject({ ...JSON.parse(text), format: expect.any(Number) });
});
