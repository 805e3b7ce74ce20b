// Runs workloads beside their peers: npm run bench -- --data FOLDER [--growth] [NAME...]
// See harness/workloads.js for what a workload is.
import { cpus, totalmem } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { measureOurs } from "./harness/ours.js";
import { measurePeer } from "./harness/peer.js";
import { loadWorkloads } from "./harness/workloads.js";

const { values: flags, positionals: names } = parseArgs({
  allowPositionals: true,
  options: { data: { type: "string" }, growth: { type: "boolean" }, list: { type: "boolean" } },
});
const workloads = (await loadWorkloads()).filter(
  ({ id }) => names.length === 0 || names.some((name) => id.includes(name)),
);
if (flags.list || !flags.data || workloads.length === 0) {
  console.log("Usage: npm run bench -- --data FOLDER [--growth] [NAME...]\n");
  for (const { id, title } of await loadWorkloads()) console.log(`  ${id.padEnd(34)}${title}`);
  process.exit(flags.list ? 0 : 2);
}
const folder = resolve(process.env.INIT_CWD ?? ".", flags.data);

const figure = (value) => Number(value.toPrecision(3)).toLocaleString("en");
const duration = (seconds) =>
  seconds >= 1
    ? `${figure(seconds)} s`
    : seconds >= 1e-3
      ? `${figure(seconds * 1e3)} ms`
      : `${figure(seconds * 1e6)} µs`;
const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);

async function growth(workload, dimension) {
  const sizes = workload.growth?.[dimension];
  if (!sizes) return "";
  const small = await measureOurs(workload.id, folder, sizes[0]);
  const large = await measureOurs(workload.id, folder, sizes[1]);
  return `${figure(large.seconds / small.seconds)}×${workload.external ? "" : `, ${Math.round(large.megabytes)} MB`}`;
}

async function peerCells(workload, peer, ours) {
  const theirs = peer.measure ? await peer.measure(ours.input) : measurePeer(peer, ours.input);
  if (theirs.missing) return [peer.name, "missing", "", peer.target ? `${figure(peer.target)}×` : "", theirs.missing];
  const ratio = theirs.seconds / ours.seconds;
  const verdict = (peer.compare ?? workload.compare)?.(ours.answer, theirs.answer);
  if (verdict && !verdict.same) process.exitCode = 1;
  const target = peer.target ? `${figure(peer.target)}× ${ratio >= peer.target ? "met" : "**missed**"}` : "";
  return [
    peer.name,
    duration(theirs.seconds),
    `${figure(ratio)}×`,
    target,
    verdict ? `${verdict.same ? "yes" : "**no**"}: ${verdict.detail}` : "",
  ];
}

console.log(
  `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}\n`,
);
const header = ["workload", "ours", "peak MB", "peer", "theirs", "ratio", "target", "same answer"];
if (flags.growth) header.push("10× rows", "10× assets");
printRow(header);
printRow(header.map(() => "---"));
for (const workload of workloads) {
  const missing = workload.missing?.();
  if (missing) {
    printRow(header.map((_, k) => [workload.title, `missing: ${missing}`][k] ?? ""));
    continue;
  }
  const ours = await measureOurs(workload.id, folder);
  const memory = workload.external
    ? ""
    : `${Math.round(ours.megabytes)}${workload.maxMegabytes ? ` (limit ${workload.maxMegabytes})` : ""}`;
  const first = [workload.title, duration(ours.seconds), memory];
  const last = flags.growth ? [await growth(workload, "rows"), await growth(workload, "assets")] : [];
  const limit = workload.maxSeconds
    ? `${duration(workload.maxSeconds)} ${ours.seconds <= workload.maxSeconds ? "met" : "**missed**"}`
    : "";
  if (!workload.peers?.length) printRow([...first, "", "", "", limit, workload.describe?.(ours.answer) ?? "", ...last]);
  for (const [k, peer] of (workload.peers ?? []).entries()) {
    const blank = (cells) => (k === 0 ? cells : cells.map(() => ""));
    printRow([...blank(first), ...(await peerCells(workload, peer, ours)), ...blank(last)]);
  }
}
