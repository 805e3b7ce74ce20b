import { readdirSync } from "node:fs";

/**
 * Each file in workloads/ exports a list of these.
 *
 * @typedef {object} Workload
 * @property {string} id Selects it on the command line.
 * @property {string} title
 * @property {(folder: string, size?: object) => unknown} prepare Untimed. Gives `{ run, input }`: `run()` is timed
 *   and returns our answer, and `input` is what the peers are sent. Both are JSON; typed arrays become lists.
 * @property {number} [units] Divides our time, where one run does many of the thing that is compared.
 * @property {{ name: string, script?: string, measure?: Function, target?: number, compare?: Function }[]} [peers]
 *   `script` is a file in peers/; `measure(input)` gives `{ seconds, answer }` for a peer that is not a script.
 * @property {(ours: unknown, theirs: unknown) => { same: boolean, detail: string }} [compare]
 * @property {{ rows?: [object, object], assets?: [object, object] }} [growth] Two sizes for `prepare`, ten times apart.
 * @property {(answer: unknown) => number} [secondsOf] The time, where the run measures only a part of itself.
 * @property {(answer: unknown) => number} [megabytesOf] The peak memory, where the run is a process that reports it.
 * @property {(answer: unknown) => string} [describe] Other figures, for a workload that has no peer.
 * @property {boolean} [once] Times the first run alone, for what happens only at first use.
 * @property {boolean} [external] It runs in a process of its own, whose memory is not seen.
 * @property {() => string | false} [missing] Why it cannot run on this machine.
 * @property {number} [maxSeconds]
 * @property {number} [maxMegabytes]
 */

/** @returns {Promise<Workload[]>} */
export async function loadWorkloads() {
  const folder = new URL("../workloads/", import.meta.url);
  const files = readdirSync(folder).filter((name) => /\.[jt]s$/.test(name));
  return (await Promise.all(files.map((name) => import(new URL(name, folder))))).flatMap((module) => module.default);
}
