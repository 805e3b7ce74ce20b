// From flags, files of settings and forms to one request.
import { InputError, type Note, suggest } from "@tailfolio/core-plugin";
import { type Field, formOf } from "./fields.js";
import { merged } from "./merge.js";
import { type Table, isTable, listed } from "./option.js";
import { readText } from "./text.js";

/** Settings from one place: a file, or the flags. */
export interface Layer {
  /** Keys or flags in camel case, in order, each with a value or its text. One may come several times. */
  readonly uses: readonly (readonly [name: string, value: unknown])[];
  /** Who gave them, as in "The study risk.yaml". */
  readonly source?: string;
  /** The path that one of its own stands for, where they start at another folder. */
  readonly locate?: (path: string) => string;
  /** The options whose earlier values give way whole, even to a table or a list. */
  readonly replaces?: readonly string[];
}

export interface Gathering {
  readonly command: string;
  readonly fields: readonly Field[];
  readonly isFile: (path: string) => boolean;
  readonly note: Note;
}

/** A document's keys as uses. Those under `data` say which files to read and how. */
export function usesIn({ data, ...others }: Table): Layer["uses"] {
  if (data != null && !isTable(data))
    throw new InputError('The key "data" must hold keys of its own, as in data: { files: [prices.csv] }.');
  return [...Object.entries(data ?? {}), ...Object.entries(others)];
}

/**
 * A later layer overrides an earlier one's single values, and adds to its tables and lists. An option that may name a
 * file becomes the list of its uses, to be merged once the files are read.
 * @throws InputError for an unknown key, or a text that cannot be read.
 */
export function gather(layers: readonly Layer[], { command, fields, isFile, note }: Gathering): Table {
  const byName = new Map(fields.flatMap((field) => [field.flag, field.key].map((name) => [name, field] as const)));
  const request = new Map<string, unknown>();
  for (const layer of layers) {
    const given = new Set<string>();
    const put = (field: Field, value: unknown): void => {
      const { key, takes, many, load } = field;
      const isRepeat = given.has(key);
      given.add(key);
      const earlier = !isRepeat && layer.replaces?.includes(key) ? undefined : request.get(key);
      if (isRepeat && takes && !many)
        throw new InputError(`${command} takes one ${takes}. To compare several, use backtest.`, { options: [key] });
      if (many || load) request.set(key, [...listed(earlier), ...listed(value)]);
      else request.set(key, takes ? value : merged([earlier, value], key, isRepeat ? note : undefined));
    };
    for (const [name, value] of layer.uses) {
      const field = byName.get(name);
      if (!field) {
        const names = [...new Set(fields.map(({ key, flag }) => (key.includes(".") ? flag : key)))];
        const { source = "The request" } = layer;
        throw new InputError(`${source} sets "${name}", which ${command} does not take. ${suggest(name, names)}`);
      }
      if (value === undefined || value === null) continue;
      for (const item of field.many || field.load ? listed(value) : [value]) {
        const read = located(field, item, layer, isFile);
        const meant = field.as?.(read as never) ?? { [field.key]: read };
        for (const [key, each] of Object.entries(meant)) put(byName.get(key) as Field, each);
      }
    }
  }
  return nested(request);
}

function located(field: Field, given: unknown, { locate }: Layer, isFile: Gathering["isFile"]): unknown {
  const at = locate ?? ((path: string) => path);
  // YAML reads a year, or a name such as 7203, as a number.
  const isText = typeof given === "string" || (typeof given === "number" && !formOf(field, "number", "integer"));
  const isLocal = (path: string): boolean => isFile(at(path));
  const value = isText ? readText(field, String(given), isLocal) : given;
  const { paths = field.load !== undefined } = field;
  if (typeof paths === "function") return paths(value as never, at, isLocal);
  const move = (item: unknown): unknown => (paths && typeof item === "string" ? at(item) : item);
  return Array.isArray(value) ? value.map(move) : move(value);
}

/** `limits.maxWeight` becomes one more use of `limits`, after its files. */
function nested(flat: ReadonlyMap<string, unknown>): Table {
  const request = Object.fromEntries([...flat].filter(([key]) => !key.includes(".")));
  for (const [key, value] of flat) {
    const [table, part] = key.split(".");
    if (part !== undefined) request[table] = [...listed(request[table]), { [part]: value }];
  }
  return request;
}
