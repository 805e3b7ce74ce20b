// One request, from its settings to its result. Every command that answers a question goes through here.
import { type AnyStudy, RESULT_FORMAT } from "@tailfolio/backtest";
import {
  type Finding,
  InputError,
  type Registry,
  type Returns,
  findingsIn,
  noteTo,
  said,
  suggest,
} from "@tailfolio/core-plugin";
import { type Inspection, type ReadOptions, readColumns } from "@tailfolio/data";
import { inspectFiles } from "@tailfolio/data/node";
import {
  type BacktestOptions,
  type FitOptions,
  type OptimizeOptions,
  type RecordData,
  type RiskOptions,
  type SavedFit,
  fit,
  optimize,
  risk,
  testVar,
} from "@tailfolio/portfolio";
import {
  type Files,
  type Layer,
  type LoadedRequest,
  QUESTIONS,
  type Question,
  RECORD,
  SOURCE,
  SPELLING,
  TEST_VAR,
  type Table,
  checkOption,
  gather,
  listed,
  loadRequest,
  pick,
  studyOf,
} from "@tailfolio/portfolio/request";
import type { AnyResult } from "@tailfolio/report";
import { checkReportFolder } from "@tailfolio/report/node";
import { loadRegistry } from "../flags/plugins.js";
import { tell } from "../output.js";
import { ProgressBar } from "../progress-bar.js";
import { addToRecord } from "../record-file.js";
import { checkFitPath, readSavedFit, writeSavedFit } from "../saved-fit.js";
import { DISK } from "./disk.js";
import { HOST, type HostOptions, fieldsFor, shapeOf } from "./options.js";
import { runStudy } from "./run-study.js";
import { layerOf, readStudyFile } from "./study-file.js";

/** A request whose files have not been read. */
export interface Asking {
  readonly question: Question;
  readonly request: Table;
  readonly host: HostOptions;
  readonly findings: readonly Finding[];
}

const EXIT_BREACH = 3;

/** In a backtest, these replace a study's own. Other tables and lists add to it. */
const REPLACED_IN_A_STUDY = [...Object.keys(QUESTIONS.inspect), "weights", "benchmark", "riskFree", "seeds"];

/** The settings that were given, over those of the files that they name under `config`. */
export function requestOf(question: Question, given: Layer): Asking {
  const findings: Finding[] = [];
  const { locate = (path: string): string => path } = given;
  const studies = given.uses
    .flatMap(([key, paths]) => (key === "config" ? listed(paths).map(String) : []))
    .map((path) => readStudyFile(DISK.exists(locate(path)) ? locate(path) : path));
  const replaces = ["files", ...(question === "backtest" ? REPLACED_IN_A_STUDY : [])];
  const request = gather([...studies, { ...given, replaces }], {
    command: question,
    fields: fieldsFor(question),
    isFile: DISK.exists,
    note: noteTo(findings),
  });
  const host = pick(HOST[question], request);
  for (const [key, value] of Object.entries(host)) if (key !== "ranges") checkOption(key, HOST[question][key], value);
  return { question, request, host, findings };
}

/** A request in one document, which names its command. Its paths start at `folder`. */
export function requestIn(document: Table, folder?: string): Asking {
  const question = String(document.command) as Question;
  if (!Object.hasOwn(QUESTIONS, question))
    throw new InputError(
      `A request needs a command, as in { "command": "risk" }. ${suggest(question, Object.keys(QUESTIONS))}`,
    );
  const asking = requestOf(question, layerOf(document, "The request", folder));
  if (Object.values(asking.request).flat().includes("-"))
    throw new InputError("A request cannot read standard input. Name a file, or give data.table.");
  return asking;
}

export type InspectResult = Inspection & { readonly format: number; readonly command: "inspect" };

export async function inspect({ request, host, findings }: Asking): Promise<InspectResult> {
  const paths = listed(pick(SOURCE, request).files);
  if (paths.length === 0) throw new InputError("inspect needs data. Name a file of prices or returns.");
  const readers = (await loadRegistry(host.plugins)).definitions("readers");
  const read = await inspectFiles(paths, pick(QUESTIONS.inspect, request) as ReadOptions, { readers });
  return { format: RESULT_FORMAT, command: "inspect", ...read, ...said([...findings, ...findingsIn(read)]) };
}

const textsIn = (value: unknown): string[] =>
  typeof value === "string" ? [value] : typeof value === "object" && value ? Object.values(value).flatMap(textsIn) : [];

/** A model of realised variance that is given no measure of it gets the files' ranges. */
function needsRanges({ question, request }: Asking, registry: Registry): boolean {
  const { model } = pick(QUESTIONS.fit, request);
  const isGiven = [request.side, request.sideLevels].flat().some((table) => "realised" in Object(table));
  const isMeasured = (spec: unknown): boolean | undefined =>
    registry.create("seriesModels", spec as string).sideData?.includes("realised");
  return question === "fit" && !isGiven && listed(model).some(isMeasured);
}

async function load(asking: Asking, files: Files): Promise<LoadedRequest> {
  const { question, host, findings } = asking;
  const registry = await loadRegistry(host.plugins);
  const request = needsRanges(asking, registry) ? { ...asking.request, ranges: [true] } : asking.request;
  const loaded = await loadRequest(shapeOf(question), request, { files, registry, findings });
  return { ...loaded, options: { ...pick(QUESTIONS[question], loaded.options), plugins: registry.plugins } };
}

/**
 * Reads the files, and makes the library's call. A fit is saved only if that succeeds.
 * @param deliver Checkpoints are kept until it is done.
 */
export async function ask(asking: Asking, deliver: (result: AnyResult) => Promise<void>, files = DISK): Promise<void> {
  const { question, request, host } = asking;
  const { out, saveFit, resume } = host;
  if (out !== undefined) checkReportFolder(out, question as AnyResult["command"], textsIn({ ...request, table: [] }));
  else if (host.excel || host.parquet)
    throw new InputError("A workbook or a Parquet file goes in the report's folder. Name one.", { options: ["out"] });
  if (question === "test-var") return deliver(await testRecord(asking, files));
  if (saveFit !== undefined) checkFitPath(saveFit);
  const bar = new ProgressBar();
  let saved: SavedFit | undefined;
  const resuming = {
    resume: resume === undefined ? undefined : readSavedFit(resume),
    saveFit: saveFit === undefined ? undefined : (given: SavedFit): void => void (saved = given),
  };
  const { data, options: given, history } = await load(asking, files);
  if (question === "backtest") return runStudy(data, given, host, deliver);
  // A report draws more than a terminal shows.
  const isDrawn = out !== undefined;
  const options = { ...given, onProgress: bar.update.bind(bar) };
  const calls = {
    fit: () => fit(data, options as unknown as FitOptions),
    risk: () =>
      risk(data, {
        detail: isDrawn,
        ...(host.addToRecord && { since: "previous" }),
        ...options,
        ...resuming,
        history,
      } as RiskOptions),
    optimize: () => optimize(data, { frontier: isDrawn, ...options, ...resuming } as unknown as OptimizeOptions),
  };
  const result = await calls[question as keyof typeof calls]().finally(() => bar.clear());
  if (saveFit !== undefined && saved) {
    await writeSavedFit(saveFit, saved);
    tell(`Saved the fit to ${saveFit}.`);
  }
  if (result.command !== "risk") return deliver(result);
  if (host.failOnBreach && !result.compliance)
    throw new InputError("There is no limit that could be breached. Give one.", {
      options: ["limits", "failOnBreach"],
    });
  if (host.addToRecord !== undefined) tell(await addToRecord(host.addToRecord, result, pick(RECORD, request)));
  await deliver(result);
  if (host.failOnBreach && (result.compliance?.breaches || result.afterTrade?.compliance?.breaches))
    process.exitCode ||= EXIT_BREACH;
}

async function testRecord({ request, host, findings }: Asking, files: Files): Promise<AnyResult> {
  const { files: given, table } = pick(SOURCE, request);
  const [path, ...more] = listed(given);
  const options = pick(TEST_VAR, request);
  if (more.length > 0 || (path === undefined) === (table === undefined))
    throw new InputError("test-var needs one table of dates, VaR forecasts and actual gains. Name its file.");
  if (table) return testVar(table as RecordData, options);
  const readers = (await loadRegistry(host.plugins)).definitions("readers");
  const read = await readColumns(await files.source(path), pick(SPELLING, request) as ReadOptions, { readers });
  return testVar({ ...read, ...said([...findings, ...read.findings]) }, options);
}

export async function resultOf(document: Table): Promise<AnyResult | InspectResult> {
  const asking = requestIn(document);
  if (asking.question === "inspect") return inspect(asking);
  if (asking.host.out !== undefined)
    throw new InputError("This call gives the result and writes no report. Pass the result to writeReport.", {
      options: ["out"],
    });
  return new Promise((resolve, reject) => void ask(asking, async (result) => resolve(result)).catch(reject));
}

export async function loadStudyFile(path: string): Promise<{ returns: Returns; study: AnyStudy }> {
  const { data, options } = await load(requestOf("backtest", { uses: [["config", path]] }), DISK);
  return studyOf(data, options as BacktestOptions);
}
