// The file of --config: a request's keys, with a format number.
import { InputError } from "@tailfolio/core-plugin";
import { type Layer, type Table, usesIn } from "@tailfolio/portfolio/request";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { readDocument } from "../document.js";
import { isFile } from "./disk.js";

const STUDY_FORMAT = 1;
const SHIPPED = fileURLToPath(new URL("../studies", import.meta.url));

export function shippedStudies(): string[] {
  return readdirSync(SHIPPED).flatMap((name) => /^(.+)\.yaml$/.exec(name)?.[1] ?? []);
}

export const readShippedStudy = (name: string): Layer => readStudyFile(join(SHIPPED, `${name}.yaml`));

/** `path` may also be the name of a shipped study. */
export function readStudyFile(path: string): Layer {
  if (!isFile(path) && shippedStudies().includes(path)) return readShippedStudy(path);
  if (!existsSync(path))
    throw new InputError(
      `There is no study file ${path}. Give a path, or a shipped study: ${shippedStudies().join(", ")}.`,
    );
  return layerOf({ format: undefined, ...readDocument(path, "study") }, `The study ${path}`, dirname(path));
}

/** The settings of a document whose paths start at `folder`. Its format is checked if it has that key. */
export function layerOf(document: Table, source: string, folder?: string): Layer {
  const { format } = document;
  if ("format" in document && format !== STUDY_FORMAT) {
    const remedy =
      typeof format === "number" && format > STUDY_FORMAT
        ? "Upgrade Tailfolio to read it."
        : `Start it with "format: ${STUDY_FORMAT}".`;
    throw new InputError(
      `${source} has ${format === undefined ? "no format number" : `format ${JSON.stringify(format)}`}. ${remedy}`,
    );
  }
  return {
    source,
    uses: usesIn(document).filter(([key]) => !["format", "description", "command"].includes(key)),
    locate: folder === undefined ? undefined : (path) => (path === "-" ? path : resolve(folder, path)),
  };
}
