import { InputError, isTailfolioError, messageOf } from "@tailfolio/core-plugin";
import { writeParquet } from "@tailfolio/data";
import { createHash } from "node:crypto";
import { existsSync, lstatSync, mkdirSync, mkdtempSync, readFileSync, realpathSync } from "node:fs";
import { closeSync, fsyncSync, openSync, renameSync, rmSync, rmdirSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { tablesOf } from "../csv.js";
import { RESULT_FILE, WORKBOOK_FILE, reportChunks, usualFiles } from "../files.js";
import { jsonChunks } from "../json/write.js";
import type { AnyResult } from "../results.js";
import { workbookOf } from "../workbook.js";
import { bytesOf, readJson } from "./read-result.js";

/** Lists what earlier runs wrote, as `sha256sum` would. Any other file, or one that was edited since, is the user's. */
const MANIFEST = ".tailfolio-files";
const MANIFEST_LINE = /^([0-9a-f]{64}) {2}([a-z]+\.(?:csv|json|html|xlsx|parquet))$/gm;
const STAGING = ".tailfolio-partial-";

export interface ReportFormats {
  /** Also write the tables as one workbook. */
  readonly excel?: boolean | undefined;
  /** Also write each table as a Parquet file. */
  readonly parquet?: boolean | undefined;
}

type Chunks = () => Iterable<string | Uint8Array>;

function hashOf(chunks: Iterable<string | Uint8Array>): string {
  const hash = createHash("sha256");
  for (const chunk of chunks) hash.update(chunk);
  return hash.digest("hex");
}

/** Returns the hash of what it wrote. */
function writeChunks(path: string, chunks: ReturnType<Chunks>): string {
  const file = openSync(path, "w");
  try {
    const hash = createHash("sha256");
    for (const chunk of chunks) {
      const bytes = Buffer.from(chunk);
      hash.update(bytes);
      writeFileSync(file, bytes);
    }
    fsyncSync(file);
    return hash.digest("hex");
  } finally {
    closeSync(file);
  }
}

const manifestOf = (hashes: Iterable<readonly [name: string, hash: string]>): string =>
  Array.from(hashes, ([name, hash]) => `${hash}  ${name}\n`).join("");

/**
 * Refuses, before the work starts and without leaving a trace, a folder that `writeReport` would refuse afterwards.
 * `inputs` are files that the work reads, which a new report must not replace even if an earlier one wrote them.
 */
export function checkReportFolder(folder: string, command: AnyResult["command"], inputs: readonly string[] = []): void {
  explaining(folder, () => {
    rmdirSync(mkdtempSync(join(nearestFolder(folder), STAGING)));
    const own = ownFiles(folder);
    for (const name of usualFiles(command)) if (isTaken(folder, name) && !own.has(name)) throw inTheWay(folder, name);
    const ownPaths = new Set([...own.keys()].map((name) => realpathSync(join(folder, name))));
    const input = inputs.find((path) => existsSync(path) && ownPaths.has(realpathSync(path)));
    if (input !== undefined)
      throw new InputError(`The report would replace ${input}, which it is made from. Choose another folder.`);
  });
}

/**
 * Writes the JSON, the CSV files and the page into `folder`, and returns their paths. It replaces an earlier report,
 * and refuses to replace anything else. All files are complete before the first is moved into place.
 */
export async function writeReport(
  result: AnyResult,
  folder: string,
  { excel = false, parquet = false }: ReportFormats = {},
): Promise<string[]> {
  const files = new Map<string, Chunks>(await reportChunks(result));
  const workbook = excel ? await workbookOf(result) : undefined;
  if (workbook) files.set(WORKBOOK_FILE, () => [workbook]);
  for (const [name, table] of parquet ? tablesOf(result) : []) {
    const bytes = await writeParquet([...table.rows()]);
    files.set(`${name}.parquet`, () => [bytes]);
  }
  explaining(folder, () => {
    nearestFolder(folder);
    const own = ownFiles(folder);
    const writable = [...files].filter(([name, chunks]) => {
      if (own.has(name) || !isTaken(folder, name)) return true;
      if (saysTheSame(join(folder, name), chunks)) return false;
      throw inTheWay(folder, name);
    });
    replace(folder, own, new Map(writable));
  });
  return [...files.keys()].map((name) => join(folder, name));
}

function replace(folder: string, earlier: ReadonlyMap<string, string>, files: ReadonlyMap<string, Chunks>): void {
  mkdirSync(folder, { recursive: true });
  const staging = mkdtempSync(join(folder, STAGING));
  const stage = (name: string, chunks: ReturnType<Chunks>): string => writeChunks(join(staging, name), chunks);
  const publish = (name: string): void => renameSync(join(staging, name), join(folder, name));
  try {
    const hashes = [...files].map(([name, chunks]) => [name, stage(name, chunks())] as const);
    // Both generations are listed meanwhile, so that a run that is killed here leaves a folder that can be reused.
    stage(MANIFEST, [manifestOf([...earlier, ...hashes])]);
    publish(MANIFEST);
    for (const name of files.keys()) publish(name);
    for (const name of earlier.keys()) if (!files.has(name)) rmSync(join(folder, name));
    stage(MANIFEST, [manifestOf(hashes)]);
    publish(MANIFEST);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** The hashes, by name, of the files that an earlier run wrote and nobody has changed. */
function ownFiles(folder: string): Map<string, string> {
  const own = new Map<string, string>();
  if (!isTaken(folder, MANIFEST)) return own;
  for (const [, hash, name] of readFileSync(join(folder, MANIFEST), "utf8").matchAll(MANIFEST_LINE)) {
    const path = join(folder, name);
    if (lstatSync(path, { throwIfNoEntry: false })?.isFile() && hashOf(bytesOf(path)) === hash) own.set(name, hash);
  }
  return own;
}

/** A user's file can stay if it already holds what would be written, as when a saved result is redrawn beside itself. */
function saysTheSame(path: string, chunks: Chunks): boolean {
  try {
    const wanted = hashOf(chunks());
    if (hashOf(bytesOf(path)) === wanted) return true;
    return basename(path) === RESULT_FILE && hashOf(jsonChunks(Object(readJson(path)))) === wanted;
  } catch {
    return false;
  }
}

const isTaken = (folder: string, name: string): boolean =>
  lstatSync(join(folder, name), { throwIfNoEntry: false }) !== undefined;

/** The folder itself, or the one in which it would be created. */
function nearestFolder(folder: string): string {
  if (folder === "") throw new InputError("The folder for the report has no name. Give one.");
  let path = resolve(folder);
  while (!existsSync(path) && path !== dirname(path)) path = dirname(path);
  if (statSync(path).isDirectory()) return path;
  throw new InputError(`Cannot write the report to ${folder}, since ${path} is a file. Name a folder.`);
}

function inTheWay(folder: string, name: string): InputError {
  return new InputError(
    `The report would overwrite ${join(folder, name)}, which Tailfolio did not write or which was edited since. Move that file, or choose another folder.`,
  );
}

function explaining(folder: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    if (isTailfolioError(error)) throw error;
    const isFull = ["ENOSPC", "EDQUOT"].includes((error as NodeJS.ErrnoException).code ?? "");
    const remedy = isFull ? "Free some space, or choose another disk." : "Choose another folder.";
    throw new InputError(`Cannot write the report to ${folder} (${messageOf(error)}). ${remedy}`, {
      cause: error,
    });
  }
}
