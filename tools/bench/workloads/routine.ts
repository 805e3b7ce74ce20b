// A desk's whole routine beside the plain figure, as whole processes.
import { loadReturns } from "@tailfolio/data/node";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inRepository, tailfolio } from "../harness/command.ts";
import { medianTime } from "../harness/ours.js";

const [POSITIONS, GROUPS] = [500, 20];

interface Job {
  readonly file: string;
  readonly flags: string;
}

export default ["auto", "sample"].map((estimator) => ({
  id: `routine-${estimator}`,
  title: `The daily routine under ${estimator}, ${POSITIONS} positions in ${GROUPS} groups, whole process`,
  external: true,
  async prepare(folder: string) {
    const file = join(folder, "sp500-471-stocks-daily-prices.csv.gz");
    const { assets } = (await loadReturns(file)).returns;
    const rows = Array.from(
      { length: POSITIONS },
      (_, k) => `Fund ${k % GROUPS},${assets[k % assets.length]},${100 + k}`,
    );
    const holdings = inRepository(".cache/bench/routine.csv");
    mkdirSync(inRepository(".cache/bench"), { recursive: true });
    writeFileSync(holdings, ["Account,Symbol,Quantity", ...rows].join("\n"));
    const [first, second, third] = assets;
    const flags = `-e ${estimator} --holdings ${holdings} --json`;
    const routine = [
      "--by account --confidence 0.975,0.99 --max-weight 0.02 --max-var 0.03 --max-var-by account=20000",
      `--benchmark ${first}=0.5,${second}=0.5 --trade ${first}=-50,${third}=500 --hedge ${second},${third}`,
    ].join(" ");
    return { input: { file, flags }, run: (): string => tailfolio("risk", file, `${flags} ${routine}`).stdout };
  },
  peers: [
    {
      name: "our plain figure",
      target: 1 / 2,
      measure: ({ file, flags }: Job) => medianTime(() => tailfolio("risk", file, flags)),
    },
  ],
}));
