// Thousands of simulated assets under a factor model, as whole processes, beside one that only reads the file.
import { seededRandom } from "@tailfolio/core-stats";
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import { inRepository, tailfolio } from "../harness/command.ts";
import { medianTime } from "../harness/ours.js";

const FACTORS = 10;

interface Size {
  readonly assets?: number;
  readonly rows?: number;
}

/** Daily returns from a market factor, nine lesser ones and each asset's own noise. */
function universe({ assets = 3000, rows = 1000 }: Size = {}): string {
  const path = inRepository(`.cache/bench/universe-${assets}-${rows}.csv`);
  if (existsSync(path)) return path;
  const random = seededRandom(1);
  const draws = (length: number): number[] => Array.from({ length }, () => random.normal());
  const stocks = Array.from({ length: assets }, () => ({
    loadings: draws(FACTORS).map((draw, k) => (k === 0 ? 0.01 + 0.003 * draw : 0.003 * draw)),
    noise: 0.01 + 0.015 * random.uniform(),
  }));
  mkdirSync(dirname(path), { recursive: true });
  const file = openSync(`${path}.part`, "w");
  writeSync(file, `date,${stocks.map((_, j) => `S${j}`).join()}\n`);
  for (let t = 0; t < rows; t++) {
    const date = new Date(Date.UTC(1980, 0, 7 + t + 2 * Math.floor(t / 5))).toISOString().slice(0, 10);
    const moves = draws(FACTORS);
    const returns = stocks.map(({ loadings, noise }) =>
      loadings.reduce((total, loading, k) => total + loading * moves[k], noise * random.normal()).toFixed(6),
    );
    writeSync(file, `${date},${returns.join()}\n`);
  }
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}

const MODEL = `-e factor:factors=${FACTORS}`;
const JOBS: Readonly<Record<string, readonly [title: string, command: string, flags: string]>> = {
  "equal-weight": ["Read and hold 1/N", "optimize", "-e sample -o equal-weight"],
  "long-short": ["Long-short minimum variance", "optimize", `${MODEL} -o min-variance --min-weight=-1`],
  capped: ["Minimum variance capped at 1%", "optimize", `${MODEL} -o min-variance --max-weight 0.01`],
  "risk-parity": ["Risk parity", "optimize", `${MODEL} -o risk-parity`],
  risk: ["The risk of 1/N under auto", "risk", "-e auto"],
};

function megabytesOf(job: string, size?: Size): number {
  const [, command, flags] = JOBS[job];
  return tailfolio(command, universe(size), `${flags} --input returns --unit decimal --json`).megabytes;
}

const holdingEqualWeights = {
  name: "our run that reads and holds 1/N",
  target: 1 / 3,
  measure: () => medianTime(() => megabytesOf("equal-weight")),
};

export default Object.entries(JOBS).map(([job, [title, , flags]]) => ({
  id: `universe-${job}`,
  title: `${title}, 3,000 assets by 1,000 days, whole process`,
  maxMegabytes: 1000,
  megabytesOf: (megabytes: number): number => megabytes,
  // The sample covariance refuses 30,000 assets.
  growth: { rows: [{}, { rows: 10_000 }], assets: flags.includes("sample") ? undefined : [{}, { assets: 30_000 }] },
  prepare(_: string, size?: Size) {
    universe(size);
    return { run: (): number => megabytesOf(job, size) };
  },
  peers: flags.startsWith(MODEL) ? [holdingEqualWeights] : [],
}));
