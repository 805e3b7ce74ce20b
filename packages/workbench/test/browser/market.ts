// The made-up files that the browser tests use, a server for them, and the command line's own answer to a request.
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { afterAll } from "vitest";
import { launcher, pricesCsv, workplace } from "../../../cli/test/command-line.js";
import { formatWork } from "../../src/index.js";
import { NEW_WORK, choose } from "../../src/work.js";
import { serveWorkbench } from "../../dist/node.js";
import { open } from "./visit.js";

const returns = sampleReturns(300, 4);
export const prices = pricesCsv({ ...returns, assets: ["A", "B", "C", "D"] });
export const lines = prices.split("\n").map((line) => line.split(","));
export const lastPrice = (asset) => Number(lines.at(-1)[lines[0].indexOf(asset)]);
/** One asset of `prices` under another name, on the rows that `keeps` takes. */
export const single = (asset, name, keeps = (t) => t >= 0) =>
  [
    `date,${name}`,
    ...lines.slice(1).flatMap((cells, t) => (keeps(t) ? `${cells[0]},${cells[lines[0].indexOf(asset)]}` : [])),
  ].join("\n");

export const { folder, write } = workplace({ "prices.csv": prices });
export const server = await serveWorkbench({ port: 0 });
afterAll(server.close);

let warm;
afterAll(() => void warm?.child.kill());

/** One `tailfolio run` answers them all. */
export async function answerOutside(request) {
  if (!warm) {
    const child = spawn(process.execPath, [launcher, "run"], { cwd: folder, stdio: ["pipe", "pipe", "inherit"] });
    warm = { child, answers: createInterface({ input: child.stdout })[Symbol.asyncIterator]() };
  }
  warm.child.stdin.write(`${JSON.stringify(request)}\n`);
  return JSON.parse((await warm.answers.next()).value);
}

export const held = (amounts, cash = "") => ({
  ...NEW_WORK.account,
  cash,
  positions: Object.entries(amounts).map(([asset, amount]) => ({ asset, amount: String(amount) })),
});

export function workFile(changes = {}, files = { "prices.csv": prices }) {
  const dropped = Object.entries<string>(files).map(([name, text]) => ({
    id: name,
    name,
    use: "prices or returns",
    content: new Blob([text]),
  }));
  return formatWork({ ...NEW_WORK, risk: { estimator: choose("sample") }, ...changes, files: dropped });
}

/** A page on a tab, with saved work dropped on it. */
export async function openAt(tab, changes = {}, files = undefined, options = {}) {
  const visit = await open(`${server.url}#/${tab}`, options);
  await visit.drop({ "work.json": await workFile(changes, files) });
  await visit.page.locator(".answer").waitFor();
  return visit;
}
