import type { AnyStudy, Weights } from "@tailfolio/backtest";
import { InputError, z } from "@tailfolio/core-plugin";
import type { ReadOptions } from "@tailfolio/data";
import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { readDocument } from "./document.js";

const STUDY_FORMAT = 1;
const SHIPPED = fileURLToPath(new URL("../studies", import.meta.url));

const pathOrWeights = z.union([z.string(), z.custom<Weights>((value) => typeof value === "object" && value !== null)]);
const pathsByName = z.record(z.string(), z.string()).default({});

/** The keys that only a file has. The runner checks the others. */
const fileSchema = z.looseObject({
  description: z.string().optional(),
  data: z
    .looseObject({ files: z.union([z.string().transform((file) => [file]), z.array(z.string())]).default([]) })
    .prefault({}),
  plugins: z.array(z.string()).default([]),
  riskFree: z.union([z.number(), z.string()]).optional(),
  weights: pathOrWeights.optional(),
  benchmark: pathOrWeights.optional(),
  volumes: z.string().optional(),
  factors: z.string().optional(),
  side: pathsByName,
  sideLevels: pathsByName,
  limits: z.looseObject({}).optional(),
  notes: z.never().optional(),
  executor: z.never().optional(),
  checkpoints: z.never().optional(),
  onProgress: z.never().optional(),
  signal: z.never().optional(),
});

export interface StudyFile {
  /** Paths in the file start here. */
  readonly folder?: string;
  readonly files: readonly string[];
  readonly readOptions: ReadOptions;
  readonly plugins: readonly string[];
  readonly riskFree?: number | string;
  readonly weights?: Weights | string;
  /** A text is a column's name, or a path from `folder`. */
  readonly benchmark?: Weights | string;
  readonly volumes?: string;
  readonly side?: Readonly<Record<string, string>>;
  readonly sideLevels?: Readonly<Record<string, string>>;
  readonly study: Omit<AnyStudy, "plugins" | "riskFree" | "weights" | "benchmark">;
}

export const NO_STUDY_FILE: StudyFile = { files: [], readOptions: {}, plugins: [], study: {} };

export function shippedStudies(): string[] {
  return readdirSync(SHIPPED).flatMap((name) => /^(.+)\.yaml$/.exec(name)?.[1] ?? []);
}

export const readShippedStudy = (name: string): StudyFile => readStudyFile(join(SHIPPED, `${name}.yaml`));

/** `path` may also be the name of a shipped study. */
export function readStudyFile(path: string): StudyFile {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile() && shippedStudies().includes(path))
    return readShippedStudy(path);
  if (!existsSync(path))
    throw new InputError(
      `There is no study file ${path}. Give a path, or a shipped study: ${shippedStudies().join(", ")}.`,
    );
  const { format, ...document } = readDocument(path, "study");
  if (format !== STUDY_FORMAT) {
    const remedy =
      typeof format === "number" && format > STUDY_FORMAT
        ? "Upgrade Tailfolio to read it."
        : `Start it with "format: ${STUDY_FORMAT}".`;
    throw new InputError(
      `The study ${path} has ${format === undefined ? "no format number" : `format ${JSON.stringify(format)}`}. ${remedy}`,
    );
  }
  const parsed = fileSchema.safeParse(document);
  if (!parsed.success)
    throw new InputError(
      `In the study ${path}, ${parsed.error.issues[0].path.join(".")} is wrong. ${parsed.error.issues[0].message}.`,
    );
  const { data, plugins, riskFree, weights, benchmark, volumes, factors, side, sideLevels, ...study } = parsed.data;
  delete study.description;
  const { files, ...readOptions } = data;
  const folder = dirname(resolve(path));
  const locate = <Value>(value: Value): Value =>
    typeof value === "string" && value !== "-" ? (resolve(folder, value) as Value) : value;
  const locateAll = (paths: Readonly<Record<string, string>>): Record<string, string> =>
    Object.fromEntries(Object.entries(paths).map(([name, file]) => [name, locate(file)]));
  if (readOptions.exchangeRates !== undefined)
    readOptions.exchangeRates = [readOptions.exchangeRates].flat().map(locate);
  const strategies = Array.isArray(study.strategies)
    ? study.strategies.map((each) =>
        typeof each?.weights === "string" ? { ...each, weights: locate(each.weights) } : each,
      )
    : study.strategies;
  return {
    folder,
    files: files.map(locate),
    readOptions: readOptions as ReadOptions,
    plugins,
    riskFree: typeof riskFree === "string" && riskFree.endsWith("%") ? riskFree : locate(riskFree),
    weights: locate(weights),
    benchmark,
    volumes: locate(volumes),
    side: locateAll({ ...side, ...(factors !== undefined && { factors }) }),
    sideLevels: locateAll(sideLevels),
    study: { ...study, strategies } as StudyFile["study"],
  };
}
