// Reading options that hold for one file of several.
import { type About, InputError, suggest } from "@tailfolio/core-plugin";
import { quoted } from "./notes.js";
import { type FileOptions, type ReadOptions, fileOptionEntries, fileOptionsSchema } from "./options.js";

const KEYS = Object.keys(fileOptionsSchema.shape);
const ABOUT = { code: "bad-option", options: ["fileOptions"] };

/** The options by the name, path or pattern of the files that they are for, in the order given. */
function byFile({ fileOptions = [] }: ReadOptions): Map<string, FileOptions> {
  const files = new Map<string, Record<string, unknown>>();
  for (const entry of fileOptionEntries(fileOptions) as string[]) {
    const [, file, name, text] = /^(.+?):([a-z][\w-]*)=(.*)$/is.exec(entry) ?? [];
    if (file === undefined) {
      const remedy = "Write each as FILE:OPTION=VALUE, as in sap.csv:dateOrder=dmy.";
      throw new InputError(`${quoted(entry)} is not an option for a file. ${remedy}`, ABOUT);
    }
    const key = name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
    if (!KEYS.includes(key))
      throw new InputError(`There is no option "${name}" for one file. ${suggest(key, KEYS)}`, ABOUT);
    const own = files.get(file) ?? {};
    if (key === "missing") own.missing = [...((own.missing as string[]) ?? []), text];
    else own[key] = key === "headerRow" || key === "section" ? Number(text || NaN) : text;
    const issue = fileOptionsSchema.safeParse(own).error?.issues[0];
    if (issue) throw new InputError(`For ${file}, ${name} cannot be ${quoted(text)}. ${issue.message}.`, ABOUT);
    files.set(file, own);
  }
  return files;
}

/** Whether both name one file: one path ends with the other. A star in `given` stands for any text. */
function namesFile(given: string, path: string): boolean {
  const [pattern, name] = [given, path].map((text) => `/${text.replaceAll("\\", "/").replace(/^(\.{0,2}\/)+/, "")}`);
  if (!pattern.includes("*")) return name.endsWith(pattern) || pattern.endsWith(name);
  const parts = pattern.split(/\*+/).map((part) => part.replace(/[^\w/]/g, "\\$&"));
  return new RegExp(`${parts.join("[^/]*")}$`).test(name);
}

/** What `options.fileOptions` says of one file. Of two that say the same thing, a name stands before a pattern. */
export function optionsOfFile(path: string, options: ReadOptions): FileOptions {
  const matching = [...byFile(options)].filter(([file]) => namesFile(file, path));
  matching.sort(([a], [b]) => Number(b.includes("*")) - Number(a.includes("*")));
  return Object.assign({}, ...matching.map(([, own]) => own));
}

/** Options for a file that is not there would be lost in silence. */
export function checkFileNames(options: ReadOptions, paths: readonly string[]): void {
  const unknown = namedFiles(options).find((file) => !paths.some((path) => namesFile(file, path)));
  if (unknown === undefined) return;
  const names = paths.map((path) => path.replace(/^.*[\\/]/, ""));
  throw new InputError(
    `Options are given for ${unknown}, which is not among the files. ${suggest(unknown, names)}`,
    ABOUT,
  );
}

export const namedFiles = (options: ReadOptions): string[] => [...byFile(options).keys()];

export function withFileOptions<Options extends ReadOptions>(
  options: Options,
  file: string,
  own: FileOptions,
): Options {
  const entries = [options.fileOptions ?? [], { [file]: own }].flatMap(fileOptionEntries);
  return { ...options, fileOptions: entries };
}

/** The options that reach a file beside the prices. The others that one file can have are for the prices alone. */
const SHARED = ["dateOrder", "decimal", "encoding", "missing", "rateQuotes"];

/** A remedy for a file beside the prices, which takes most options only by its name. */
export function remedyForFile<Remedy extends About>(about: Remedy, file: string): Remedy {
  const options = about.options ?? Object.keys(about.values ?? {});
  const own = options.filter((option) => KEYS.includes(option) && !SHARED.includes(option));
  if (own.length === 0) return about;
  return {
    ...about,
    options: [...options.filter((option) => !own.includes(option)), "fileOptions"],
    values: { ...about.values, fileOptions: `${file}:${own[0]}=${about.values?.[own[0]] ?? "..."}` },
  };
}
