import type { Study } from "@tailfolio/backtest";
import { InputError, z } from "@tailfolio/core-plugin";
import type { ReadOptions } from "@tailfolio/data";
import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { readDocument } from "./document.js";

const STUDY_FORMAT = 1;
const SHIPPED = fileURLToPath(new URL("../studies", import.meta.url));

/** The keys that only a file has. The runner checks the others. */
const fileSchema = z.looseObject({
  description: z.string().optional(),
  data: z
    .looseObject({ files: z.union([z.string().transform((file) => [file]), z.array(z.string())]).default([]) })
    .prefault({}),
  plugins: z.array(z.string()).default([]),
  riskFree: z.union([z.number(), z.string()]).optional(),
  limits: z.looseObject({}).optional(),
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
  readonly study: Partial<Omit<Study, "plugins" | "riskFree">>;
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
  const { data, plugins, riskFree, ...study } = parsed.data;
  delete study.description;
  const { files, ...readOptions } = data;
  const folder = dirname(resolve(path));
  return {
    folder,
    files: files.map((file) => (file === "-" ? file : resolve(folder, file))),
    readOptions: readOptions as ReadOptions,
    plugins,
    riskFree: typeof riskFree === "string" && !riskFree.endsWith("%") ? resolve(folder, riskFree) : riskFree,
    study: study as StudyFile["study"],
  };
}
